import type { ChatRules, VariableType } from "../../../format/index.js";
import { compact } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import type { DataDocument } from "../../data/yaml.js";
import type { Draft } from "./draft.js";
import { choicesOf, invalid, kindOf, type Property, propertiesIn, SchemaWriter, typeOf } from "./properties.js";

const SLOT_KINDS = ["thread", "image", "audio", "file"] as const;

function typeOfValue(value: unknown): VariableType | undefined {
  if (value == null) return undefined;
  return Array.isArray(value) ? "array" : (typeof value as VariableType);
}

/** Prompty checks no types, so many a file calls a list an object. Its own value knows better. */
function variableType(declared: string | undefined, value: unknown): VariableType {
  const shown = typeOfValue(value);
  if (shown === "array" || shown === "object") return shown;
  if (shown === "string" && value !== "" && (declared === "array" || declared === "object")) return shown;
  return declared === "integer" ? "number" : ((declared as VariableType | undefined) ?? shown ?? "string");
}

/** Prompty 1 does not say what is required, so an input is, unless it has a default or the sample does without it. */
function isRequired({ name, fields }: Property, sample: Values | undefined, { version }: Draft): unknown {
  if (fields.default != null) return false;
  if (typeof fields.optional === "boolean") return fields.required ?? !fields.optional;
  return fields.required ?? (version === 1 && !("default" in fields) && (!sample || Object.hasOwn(sample, name)));
}

/** The first releases of Prompty 2 spell `inputs` as `inputSchema.properties`, and `outputs` likewise. */
function listOf(side: "input" | "output", file: Values, { root }: Draft): DataDocument {
  const older = `${side}Schema`;
  const schema = file[older];
  if (file[`${side}s`] != null || schema == null) return { value: file[`${side}s`], place: root.at(`${side}s`) };
  const properties = own(schema, "properties");
  return properties
    ? { value: properties, place: root.at(older, "properties") }
    : { value: schema, place: root.at(older) };
}

/** Writes the variables and the sample's test. Gives the inputs that are no text. */
export function readInputs(file: Values, draft: Draft): NonNullable<ChatRules["inputs"]> {
  const { root, report } = draft;
  const { sample: given } = file;
  const { value: inputs, place: inputsPlace } = listOf("input", file, draft);
  const properties = propertiesIn(inputs, inputsPlace, report);
  if (given != null && !isRecord(given))
    report(invalid(root.at("sample"), "must be a mapping", "Give each input a value, or name a JSON file that does."));
  const sample = isRecord(given) ? given : undefined;
  const slots: [string, (typeof SLOT_KINDS)[number]][] = [];
  for (const [index, property] of properties.entries()) {
    const { name, fields, place } = property;
    const example = fields.example ?? fields.sample;
    const type = variableType(typeOf(property, report), fields.default ?? example ?? own(sample, name));
    const choices = choicesOf(property);
    const variable = compact({
      type,
      required: isRequired(property, sample, draft),
      default: fields.default === "" && type !== "string" ? undefined : (fields.default ?? undefined),
      description: fields.description,
      example,
      validation: choices ? { enum: choices } : undefined,
      schema: fields.items || fields.properties ? new SchemaWriter(report).of(property) : undefined,
    });
    draft.set(["variables", index], variable, place);
    draft.set(["variables", index, "name"], name, Array.isArray(inputs) ? place.at("name") : place.key());
    const slot = SLOT_KINDS.find((kind) => kind === kindOf(property));
    // Prompty 1 prints the address of an image, in a Markdown link.
    if (slot && (draft.version === 2 || slot === "thread")) slots.push([name, slot]);
  }
  const ofInputs = properties.flatMap(({ name, fields }) =>
    fields.sample === undefined ? [] : [[name, fields.sample]],
  );
  const vars = { ...Object.fromEntries(ofInputs), ...sample };
  if (Object.keys(vars).length > 0) {
    draft.set(["tests", 0], { name: "sample" }, root.at("sample"));
    draft.set(["tests", 0, "vars"], vars, root.at("sample"));
  }
  return Object.fromEntries(slots);
}

export function readOutputs(file: Values, draft: Draft): void {
  const { value: outputs, place } = listOf("output", file, draft);
  const properties = propertiesIn(outputs, place, draft.report);
  if (properties.length === 0) return;
  const schema = new SchemaWriter(draft.report, draft.version === 2).object(properties);
  // Prompty 1 does not send its outputs to the model.
  draft.set(draft.version === 2 ? ["output_schema"] : ["metadata", "outputs"], schema, place);
}
