import type { PackPrompt, PromptExtension, Validation, VariableExtension } from "../format/index.js";
import { checked, reportNoText } from "../template/backends/operand.js";
import { addMissing, addProblem, type RenderState } from "../template/backends/state.js";
import { printJson } from "../template/print.js";
import { plainForm, unreadable } from "../template/values.js";
import type { RegistryOptions } from "./options.js";

export type Variable = VariableExtension;

/** The prompt's variables, with what the extension adds to them. */
export function variablesOf(prompt: PackPrompt, extension: PromptExtension | undefined): Variable[] {
  const byName = new Map<string, Variable>();
  for (const variable of [...(prompt.variables ?? []), ...(extension?.variables ?? [])]) {
    byName.set(variable.name, { ...byName.get(variable.name), ...variable });
  }
  return [...byName.values()];
}

/** Also reads the leading `(?i)` of Go and Python, which other compilers' packs use. */
export function toRegExp(pattern: string): RegExp {
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern.slice(prefix.length);
  return new RegExp(source, /\\[pPu]\{|[\ud800-\udbff]/.test(source) ? `${flags}u` : flags);
}

/** The value as that type, where nothing is lost; else undefined. */
export function convert(given: unknown, type: Variable["type"]): unknown {
  const value = type === "object" ? given : plainForm(given);
  if (type === "number") {
    const isExact = typeof value === "string" && `${+value}` === value.replace(/\.0+$|(\.\d*[1-9])0+$/, "$1");
    const number = isExact ? +value : value;
    return Number.isFinite(number) ? number : undefined;
  }
  if (value !== null && type === (Array.isArray(value) ? "array" : typeof value)) return value;
  if (type === "string") return typeof value === "object" || unreadable(value) ? undefined : `${value}`;
  if (type === "boolean") return value === "true" || value === "false" ? value === "true" : undefined;
  // A type that the format does not know is not enforced.
  return type === "array" || type === "object" ? undefined : value;
}

/** Builds a test that says what is wrong with a value, if anything is. */
export function validationTest(rules: Validation): (value: unknown) => string | undefined {
  const { enum: choices, min_length = 0, max_length = Infinity, minimum = -Infinity, maximum = Infinity } = rules;
  const pattern = rules.pattern && toRegExp(rules.pattern);
  return (value) => {
    if (choices && !choices.includes(value) && !choices.some((choice) => printJson(choice) === printJson(value))) {
      return `must be one of ${JSON.stringify(choices)}`;
    }
    if (typeof value === "number") return rangeProblem("be", value, minimum, maximum);
    if (typeof value !== "string" && !Array.isArray(value)) return;
    if (pattern && typeof value === "string" && !pattern.test(value)) return `must match ${rules.pattern}`;
    // A character is one or two UTF-16 units, so only a length near a limit needs counting.
    const { length } = value.length > max_length || value.length < min_length * 2 ? [...value] : value;
    return rangeProblem("have a length of", length, min_length, max_length);
  };
}

const rangeProblem = (verb: string, size: number, least: number, most: number): string | undefined =>
  size < least ? `must ${verb} at least ${least}` : size > most ? `must ${verb} at most ${most}` : undefined;

/** Gives a variable its value in a render: the caller's, checked, or else the default. */
export type CheckVariable = (state: RenderState, given: unknown) => unknown;

export function variableCheck(variable: Variable, { onMissing, strict, schemas }: RegistryOptions): CheckVariable {
  const { name, required, fixed, default: fallback } = variable;
  const type = variable.inferred ? undefined : variable.type;
  const testRules = variable.validation && validationTest(variable.validation);
  const testSchema = variable.schema && schemas?.(variable.schema);
  const mustBeGiven = required && fallback === undefined && onMissing !== "keep" && onMissing !== "empty";

  return (state, given) => {
    if (given === undefined || fixed) {
      if (mustBeGiven) addMissing(state, name);
      return fallback;
    }
    const isText = type === "string" && typeof given === "string";
    if (isText && !testRules && !testSchema) return given;
    if (given === null && required && strict) addProblem(state, name, "must not be null");
    if (given === null && !(required && testRules)) return given;
    // This only reports. A promise would pass for an object.
    if (type) checked(given, state, name);
    const value = isText ? given : convert(given, type);
    try {
      const problem = value === undefined ? `must be of type ${type}` : (testRules?.(value) ?? testSchema?.(value));
      if (problem) addProblem(state, name, problem);
    } catch (error) {
      reportNoText(state, name, error);
    }
    return value;
  };
}
