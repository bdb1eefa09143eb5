import type { JsonSchema } from "../../../format/index.js";
import { messageOf } from "../../../runtime/error.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { suggest } from "../../../support/wording.js";
import { isShallow } from "../../data/read.js";
import type { DataDocument } from "../../data/yaml.js";
import { fieldIgnored } from "../../diagnostics/catalogue/github-models.js";
import { fieldMissing } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import { asMapping, asText, fieldOf, type Mapping, refuse } from "./fields.js";

/** Our name for each. The command line and the action read camel case, and GitHub's web editor writes snake case. */
const PARAMETERS: Record<string, string> = {
  temperature: "temperature",
  maxTokens: "max_tokens",
  max_tokens: "max_tokens",
  maxCompletionTokens: "max_tokens",
  max_completion_tokens: "max_tokens",
  topP: "top_p",
  top_p: "top_p",
  frequencyPenalty: "frequency_penalty",
  frequency_penalty: "frequency_penalty",
  presencePenalty: "presence_penalty",
  presence_penalty: "presence_penalty",
  reasoningEffort: "reasoning",
  reasoning_effort: "reasoning",
  stop: "stop",
  seed: "seed",
};

export interface Parameters {
  values: Values;
  /** What the file calls each of them. */
  spellings: Map<string, string>;
}

export function readParameters(file: Mapping, report: Report): Parameters {
  const given = asMapping(fieldOf(file, "modelParameters"), report);
  const { values, spellings }: Parameters = { values: {}, spellings: new Map() };
  for (const [name, value] of Object.entries(given?.value ?? {})) {
    const ours = own(PARAMETERS, name);
    const place = file.place.key("modelParameters", name);
    const twin = ours && spellings.get(ours);
    if (!ours) {
      const advice = suggest(name, Object.keys(PARAMETERS), "Remove it.");
      report(fieldIgnored(place, { name, reason: "it is no setting that promptpack knows", advice }));
    } else if (twin && values[ours] !== value) {
      refuse({ place }, `contradicts ${twin}`, "Keep one of the two.", report);
    } else if (value !== null && !(Array.isArray(value) && value.length === 0)) {
      values[ours] = value;
      spellings.set(ours, name);
    }
  }
  return { values, spellings };
}

/** `jsonSchema` is JSON in a string, with the schema under `schema`. */
function readJsonSchema(field: DataDocument, report: Report): JsonSchema | undefined {
  let { value } = field;
  try {
    if (typeof value === "string") value = JSON.parse(value);
  } catch (error) {
    return void refuse(field, `is no valid JSON: ${messageOf(error)}`, "Check its commas and quotes.", report);
  }
  if (!isShallow({ value, place: field.place }, report)) return;
  const schema = own(value, "schema");
  if (!isRecord(schema))
    return void refuse(field, 'has no "schema"', 'Write it as { "name": "answer", "schema": { … } }.', report);
  const description = own(value, "description");
  return typeof description === "string" && !schema.description ? { description, ...schema } : schema;
}

const RESPONSE_FORMATS = ["text", "json_object", "json_schema"];

export function readOutputSchema(file: Mapping, report: Report): JsonSchema | undefined {
  const formatField = fieldOf(file, "responseFormat");
  const schemaField = fieldOf(file, "jsonSchema");
  const format = asText(formatField, report) ?? "text";
  if (!RESPONSE_FORMATS.includes(format))
    return void refuse(formatField, `cannot be "${format}"`, suggest(format, RESPONSE_FORMATS), report);
  if (format === "json_schema") {
    if (schemaField.value !== undefined) return readJsonSchema(schemaField, report);
    return void report(fieldMissing(formatField.place, { name: "jsonSchema", owner: "responseFormat: json_schema" }));
  }
  if (schemaField.value !== undefined) {
    const facts = { reason: `responseFormat is ${format}`, advice: "Set responseFormat: json_schema." };
    report(fieldIgnored(schemaField.place.key(), { name: "jsonSchema", ...facts }));
  }
  return format === "json_object" ? { type: "object" } : undefined;
}
