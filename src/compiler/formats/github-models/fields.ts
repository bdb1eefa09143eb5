import { isRecord, own, type Values } from "../../../runtime/values.js";
import { spelling } from "../../data/shape.js";
import type { DataDocument } from "../../data/yaml.js";
import { fieldInvalid, fieldMissing } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import { pathText } from "../../diagnostics/place.js";

export type Mapping = DataDocument<Values>;

export function refuse({ place }: Pick<DataDocument, "place">, problem: string, advice: string, report: Report): void {
  report(fieldInvalid(place, { field: pathText(place.path) || "The top level", problem, advice }));
}

/** An empty field counts as absent. */
export const fieldOf = ({ value, place }: DataDocument, name: string): DataDocument => ({
  value: own(value, name) ?? undefined,
  place: place.at(name),
});

export function asMapping({ value, place }: DataDocument, report: Report): Mapping | undefined {
  if (isRecord(value)) return { value, place };
  if (value !== undefined) refuse({ place }, "must be a mapping", "Write its fields below it, as name: value.", report);
  return undefined;
}

export function asMappings({ value, place }: DataDocument, report: Report): Mapping[] {
  if (Array.isArray(value))
    return value.flatMap((item, index) => asMapping({ value: item, place: place.at(index) }, report) ?? []);
  if (value !== undefined) refuse({ place }, "must be a list", "Put a dash before each item.", report);
  return [];
}

/** GitHub's reader takes any scalar as the text that it is written as. */
export function asText({ value, place }: DataDocument, report: Report): string | undefined {
  if (typeof value === "number" || typeof value === "boolean") return spelling(value, place);
  if (typeof value === "string" || value === undefined) return value;
  return void refuse({ place }, "must be text", "Put it in quotes, or write it below a | sign.", report);
}

export function neededText(owner: Mapping, name: string, report: Report): string | undefined {
  const field = fieldOf(owner, name);
  if (field.value === undefined) report(fieldMissing(owner.place, { name, owner: pathText(owner.place.path) }));
  return asText(field, report);
}

/** GitHub puts the publisher before a model's name. OpenAI's own API takes the name alone. */
export function modelOf(id: string): { provider?: string; model: string } {
  return id.startsWith("openai/") ? { provider: "openai", model: id.slice("openai/".length) } : { model: id };
}
