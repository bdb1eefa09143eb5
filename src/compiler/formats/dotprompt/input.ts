import type { JsonSchema, VariableSpec, VariableType } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import type { DataDocument } from "../../data/yaml.js";
import { dotpromptDiffers } from "../../diagnostics/catalogue/dotprompt.js";
import type { Report } from "../../diagnostics/finding.js";

const TYPES: Record<string, VariableType> = {
  string: "string",
  number: "number",
  integer: "number",
  boolean: "boolean",
  object: "object",
  array: "array",
};

/** Undefined for a schema that allows several types. */
function typeOf({ type, enum: choices }: JsonSchema): VariableType | undefined {
  const ofChoices = Array.isArray(choices) ? choices.map((choice) => (choice === null ? "null" : typeof choice)) : [];
  const [first, other] = new Set([type ?? ofChoices].flat().filter((name) => name !== "null"));
  return other === undefined ? own(TYPES, `${first}`) : undefined;
}

function variableOf(name: string, field: JsonSchema, whole: JsonSchema, fallback: unknown): VariableSpec {
  const { description, ...rules } = field;
  const type = typeOf(field);
  const required = Array.isArray(whole.required) && whole.required.includes(name) && fallback == null;
  const isScalar = type !== undefined && type !== "object" && type !== "array";
  const choices = isScalar && Array.isArray(field.enum) ? field.enum : undefined;
  const saysOnlyType = Object.keys(rules).every((key) => key === "type") && ![field.type].flat().includes("integer");
  // A variable's schema stands alone, so it takes along what it refers to.
  const shared = JSON.stringify(field).includes('"$ref"') && { $defs: whole.$defs, definitions: whole.definitions };
  return compact({
    name,
    type,
    required,
    default: fallback ?? undefined,
    description: typeof description === "string" ? description : undefined,
    validation:
      choices && !(required && choices.includes(null))
        ? { enum: choices.filter((choice) => choice !== null) }
        : undefined,
    schema: saysOnlyType ? undefined : compact({ ...rules, ...shared }),
  });
}

/** Whether a schema says that the input is one value, such as a string, and no named ones. */
export const isUnnamed = (schema: JsonSchema | undefined): boolean =>
  schema?.type !== undefined && schema.type !== "object";

/** A variable for each field of `input.schema`. `source` is that schema as it is written. */
export function readVariables(
  { value: source, place }: DataDocument,
  schema: JsonSchema | undefined,
  defaults: Values,
  report: Report,
): VariableSpec[] | undefined {
  if (isUnnamed(schema) && isRecord(source) && !source.items && Object.keys(source).length > 1) {
    const problem = `The input is of type ${schema?.type}, but a prompt's values are always named, so it is not checked.`;
    const advice =
      "A field named type makes this JSON Schema. To keep it as Picoschema, give that field a description.";
    report(dotpromptDiffers(place, { problem, advice }));
  }
  if (!isRecord(schema?.properties)) return undefined;
  return unlessEmpty(
    Object.entries(schema.properties).map(([name, field]) =>
      variableOf(name, isRecord(field) ? field : {}, schema, own(defaults, name)),
    ),
  );
}
