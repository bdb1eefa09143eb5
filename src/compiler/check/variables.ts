import type { VariableSpec } from "../../format/index.js";
import { convert } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import { variableDefaultInvalid, variableFixedInvalid } from "../diagnostics/catalogue/variables.js";
import type { Report } from "../diagnostics/finding.js";
import { type Place, pathText } from "../diagnostics/place.js";
import { declaredType } from "../formats/variable-values.js";
import type { PromptCheck } from "./check.js";
import { checkSchema } from "./json-schema.js";
import { checkPattern } from "./pattern.js";
import { schemaRuleProblem, validationProblem } from "./value-rules.js";

function problemWith(value: unknown, spec: VariableSpec, place: Place, report: Report): string | undefined {
  const { validation, schema } = spec;
  const type = declaredType(spec);
  if (convert(value, type) === undefined) return `must be of type ${type}`;
  return (
    (validation && validationProblem(validation, value, place.at("validation"), report)) ??
    (schema && schemaRuleProblem(schema, value, place.at("schema"), report))
  );
}

const BOUNDS = [
  { low: "min_length", high: "max_length" },
  { low: "minimum", high: "maximum" },
] as const;

/** Says whether the variable's rules make sense, so that values can be held against them. */
function checkRules(spec: VariableSpec, place: Place, report: Report): boolean {
  const { name, validation = {}, schema } = spec;
  const refuse = (field: string, problem: string, advice: string): void => {
    const at = place.at("validation", field);
    report(fieldInvalid(at, { field: pathText(at.path), problem, advice }));
  };
  for (const { low, high } of BOUNDS) {
    if ((validation[low] ?? -Infinity) > (validation[high] ?? Infinity))
      refuse(low, `is above ${high}, so no value can pass`, "Swap the two.");
  }
  const type = declaredType(spec);
  const stray = validation.enum?.find((choice) => convert(choice, type) === undefined);
  if (validation.enum?.length === 0) refuse("enum", "is empty, so no value can pass", "List the values, or remove it.");
  else if (stray !== undefined)
    refuse("enum", `holds ${quote(stray)}, which is not of type ${type}`, "Change it, or the variable's type.");

  const hasPattern =
    validation.pattern === undefined || checkPattern(validation.pattern, place.at("validation", "pattern"), report);
  return (!schema || checkSchema(schema, place.at("schema"), `the variable ${quote(name)}`, report)) && hasPattern;
}

/** Defaults and fixed values skip the runtime's checks, so they get them here. */
export const checkVariables: PromptCheck = ({ state, variables }, { report }) => {
  const byName = new Map(variables.map((variable) => [variable.value.name, variable]));
  for (const [name, { spec, place }] of state.declared) {
    if ((spec.validation || spec.schema) && !checkRules(spec, place, report)) continue;
    // A fragment that the variable selects narrows its choices.
    const linked = byName.get(name);
    const rules: VariableSpec = {
      name,
      default: spec.default,
      schema: spec.schema,
      type: linked?.value.type ?? spec.type,
      validation: linked?.value.validation ?? spec.validation,
    };
    const defaultProblem = spec.default === undefined ? undefined : problemWith(spec.default, rules, place, report);
    if (defaultProblem)
      report(variableDefaultInvalid(place.at("default"), { name, value: spec.default, problem: defaultProblem }));
    const value = state.fixed.get(name);
    const fixedProblem = value == null ? undefined : problemWith(value, rules, place, report);
    if (fixedProblem) report(variableFixedInvalid(place.at("name"), { name, value, problem: fixedProblem }));
  }
  for (const { value, place, declaration, isPlaceholder } of variables) {
    if (isPlaceholder && declaration?.type && declaration.type !== "array") {
      const advice = "A placeholder holds a list of messages. Change the type, or remove the declaration.";
      report(
        fieldInvalid(place.at("type"), { field: `The type of ${quote(value.name)}`, problem: "must be array", advice }),
      );
    }
    if (value.validation?.enum?.length === 0 && !declaration?.validation?.enum && state.inlined.size > 0) {
      const advice = "Give the fragments that it selects the same choices, or list some with required: false.";
      report(
        fieldInvalid(place, {
          field: `The variable ${quote(value.name)}`,
          problem: "has no value that selects all its fragments",
          advice,
        }),
      );
    }
  }
};
