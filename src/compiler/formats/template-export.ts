import { promptSpec } from "../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { own, print } from "../../runtime/values.js";
import { conform } from "../data/shape.js";
import type { DataDocument } from "../data/yaml.js";
import type { Report } from "../diagnostics/finding.js";
import { Place } from "../diagnostics/place.js";
import { type PromptSource, stemOf } from "./entries.js";
import type { DataFormat } from "./format.js";

/** There, only `{name}` is a variable and any other brace is text. */
const asFString = (template: unknown): unknown =>
  typeof template === "string"
    ? template.replace(/\{[\p{L}_][\p{L}\p{N}_]*\}|[{}]/gu, (found) => (found.length > 1 ? found : found + found))
    : template;

function read({ value, place: root }: DataDocument, report: Report): PromptSource[] {
  const { file, text } = root.source;
  // Doubled braces shift the offsets, so a fault points at the whole template.
  const locate = ({ path }: Place) =>
    root.source.locate(path[0] === "system_template" ? root.at("template_str") : root.at(...path));
  const place = new Place({ file, text, locate });
  const fields = compact({
    system_template: asFString(own(value, "template_str")),
    template_format: "f-string",
    version: own(value, "version"),
    metadata: own(value, "metadata"),
  });
  const conformed = conform<PromptSpec>(promptSpec, { value: fields, place }, report);
  if (!conformed) return [];
  const { value: spec, isDamaged } = conformed;
  const name = print(own(value, "name")) || stemOf(file);
  return [
    {
      kind: "prompt",
      name,
      namePlace: root.at("name"),
      metadata: {},
      spec,
      place,
      isDamaged,
    },
  ];
}

/** A template as prompt_engineering's `to_dict` and `export_all` write it. Its `variables` are found again. */
export const templateExportFormat: DataFormat = {
  name: "prompt_engineering",
  takes: "data",
  matches: ({ value }) => own(value, "kind") === undefined && own(value, "template_str") !== undefined,
  read,
};
