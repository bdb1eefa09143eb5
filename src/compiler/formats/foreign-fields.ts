import { promptSpec } from "../../format/generated/validate-sources.js";
import type { ShapeValidator } from "../../format/validator.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { nearest } from "../../support/wording.js";
import { shapeErrors } from "../data/shape.js";
import { pathOf } from "../data/shape-faults.js";
import type { DataDocument } from "../data/yaml.js";
import { fieldForeign } from "../diagnostics/catalogue/manifests.js";
import { homeOfField } from "../diagnostics/field-homes.js";
import type { Report } from "../diagnostics/finding.js";

/** Another tool's fields as a prompt's metadata. One that a pack defines with another type goes under `front_matter`. */
export function asMetadata(fields: Values): Values {
  const misfits = new Set(shapeErrors(promptSpec, { metadata: fields }).map((error) => pathOf(error)[1]));
  if (misfits.size === 0) return fields;
  const entries = Object.entries(fields);
  const isMoved = ([name]: [string, unknown]): boolean => misfits.has(name) || name === "front_matter";
  return {
    ...Object.fromEntries(entries.filter((entry) => !isMoved(entry))),
    front_matter: Object.fromEntries(entries.filter(isMoved)),
  };
}

/** Skills and editors' commands have these. They resemble our own fields, and mean something else. */
const LOOKALIKES = ["allowed-tools", "mode", "tools"];

/** A slip in one of our own fields must not pass for another tool's field, or its setting would be lost. */
function isNearMiss(name: string, names: string[]): boolean {
  if (LOOKALIKES.includes(name)) return false;
  if (homeOfField(name, names) === "parameters") return true;
  const mostEdits = name.length < 7 ? 1 : 2;
  const alike = names.filter((other) => Math.abs(other.length - name.length) <= mostEdits);
  return nearest(name, alike, mostEdits) !== undefined;
}

/** Moves the fields of front matter that `shape` lacks under `metadata`, each with a warning. */
export function keepForeignFields(shape: ShapeValidator, { value, place }: DataDocument<Values>, report: Report): void {
  const metadata = value.metadata ?? {};
  if (!isRecord(metadata)) return;
  const kept: [string, unknown][] = [];
  for (const { keyword, instancePath, params, parentSchema } of shapeErrors(shape, value)) {
    if (keyword !== "additionalProperties" || instancePath !== "") continue;
    const name = String(params.additionalProperty);
    const names = Object.keys(parentSchema?.properties ?? {});
    const holdsSettings = ["config", "input", "output"].includes(name) && isRecord(value[name]);
    if (holdsSettings || isNearMiss(name, [...names, "variant"]) || Object.hasOwn(metadata, name)) continue;
    report(fieldForeign(place.key(name), { name, names }));
    kept.push([name, value[name]]);
    delete value[name];
  }
  if (kept.length > 0) value.metadata = { ...metadata, ...asMetadata(Object.fromEntries(kept)) };
}
