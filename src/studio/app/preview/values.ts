import { computed } from "@preact/signals";
import { messageOf } from "../../../runtime/error.js";
import { own } from "../../../runtime/values.js";
import { convert, type Variable, validationTest } from "../../../runtime/variables.js";
import { compiled } from "../state/compiled.js";
import { inputs, setInputs } from "../state/inputs.js";

export const isJson = ({ type }: Variable): boolean => type === "array" || type === "object";

/** An empty field gives no value, so the default applies. Throws if JSON is needed and the text is none. */
export function readValue(text: string, variable: Variable): unknown {
  if (text === "" || (isJson(variable) && text.trim() === "")) return undefined;
  if (isJson(variable)) return JSON.parse(text);
  if (variable.type === "number") return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
  return text;
}

/** What is wrong with a variable's field. */
export function problemOf(variable: Variable): string | undefined {
  const { name, type, inferred, validation } = variable;
  const unreadable = own<string>(inputs.value.unreadable, name);
  try {
    if (unreadable !== undefined) readValue(unreadable, variable);
  } catch (error) {
    return `This is not JSON yet: ${messageOf(error)}`;
  }
  const value = own(inputs.value.state.vars, name);
  if (value === undefined || inferred) return;
  const converted = convert(value, type);
  const problem =
    converted === undefined ? `must be of type ${type}` : validation && validationTest(validation)(converted);
  return problem && `It ${problem}.`;
}

/** The names of the variables whose fields have a problem. */
export const invalidVariables = computed(() =>
  (compiled.value?.variables ?? []).filter((each) => !each.fixed && problemOf(each)).map(({ name }) => name),
);

function withEntry<Value>(record: Record<string, Value> = {}, name: string, value?: Value): Record<string, Value> {
  const others = Object.entries(record).filter(([other]) => other !== name);
  return Object.fromEntries(value === undefined ? others : [...others, [name, value]]);
}

export function setVariable(name: string, value: unknown): void {
  const { state, unreadable } = inputs.value;
  setInputs({ state: { ...state, vars: withEntry(state.vars, name, value) }, unreadable: withEntry(unreadable, name) });
}

export const setUnreadable = (name: string, text: string): void =>
  setInputs({ unreadable: withEntry(inputs.value.unreadable, name, text) });
