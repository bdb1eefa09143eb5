import { quote } from "../../support/wording.js";
import { fieldInvalid, promptEmpty } from "../diagnostics/catalogue/manifests.js";
import type { PromptCheck } from "./check.js";
import { checkSchema } from "./json-schema.js";

/** The fields that a variant can change or add to, and those that only describe its file. */
const VARIANT_FIELDS = [
  "task_type",
  "system_template",
  "messages",
  "examples",
  "template_format",
  "parameters",
  "variables",
  "fragments",
  "description",
  "version",
  "metadata",
];

export const checkContent: PromptCheck = ({ source, variants, entries }, { report }) => {
  const { name, spec, place, isDamaged } = source;
  const hasText = spec.system_template?.trim() ? entries.length > 0 : spec.messages?.length || spec.sections;
  if (!hasText && !isDamaged && !source.syntax) report(promptEmpty(place.at("system_template"), { name }));
  if (spec.output_schema)
    checkSchema(spec.output_schema, place.at("output_schema"), `the output of ${quote(name)}`, report);

  for (const variant of variants) {
    for (const [field, value] of Object.entries(variant.spec)) {
      if (VARIANT_FIELDS.includes(field) || JSON.stringify(value) === JSON.stringify(Reflect.get(spec, field)))
        continue;
      const advice = "A variant changes only the text and the parameters. Move this to the prompt itself.";
      report(fieldInvalid(variant.place.key(field), { field, problem: "cannot differ for one model", advice }));
    }
  }
};
