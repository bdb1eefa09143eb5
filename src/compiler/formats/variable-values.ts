import type { PromptSpec, VariableSpec, VariableType } from "../../format/index.js";
import { isRecord } from "../../runtime/values.js";
import { convert } from "../../runtime/variables.js";
import { spelling, yamlBoolean } from "../data/shape.js";
import type { Place } from "../diagnostics/place.js";

/** A variable without a type is a string, unless its schema, its limits or a default that cannot be one says otherwise. */
export function declaredType({ type, schema, validation, default: fallback }: VariableSpec): VariableType {
  if (type) return type;
  if (schema?.type === "array" || Array.isArray(fallback)) return "array";
  if (schema?.type === "object" || isRecord(fallback)) return "object";
  // As text, "false" would pass every `#if`.
  if (typeof fallback === "boolean") return "boolean";
  return (validation?.minimum ?? validation?.maximum) === undefined ? "string" : "number";
}

function asType(value: unknown, type: VariableType, place: Place): unknown {
  if (type === "string" && (typeof value === "number" || typeof value === "boolean")) return spelling(value, place);
  return (type === "boolean" ? yamlBoolean(value) : convert(value, type)) ?? value;
}

/** YAML types a value by its looks, but `default: 1.10` of a string variable is the text "1.10". */
export function mendVariables({ variables = [] }: PromptSpec, place: Place): void {
  variables.forEach((variable, index) => {
    const type = declaredType(variable);
    const at = place.at("variables", index);
    const { validation } = variable;
    if (variable.default === null) {
      delete variable.default;
      variable.required ??= false;
    }
    if (variable.default !== undefined) variable.default = asType(variable.default, type, at.at("default"));
    if (validation?.enum) {
      validation.enum = validation.enum.map((choice, item) => asType(choice, type, at.at("validation", "enum", item)));
    }
  });
}
