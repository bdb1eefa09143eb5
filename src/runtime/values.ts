import { unreadable, type Values } from "../template/values.js";
import { PromptPackError } from "./error.js";

export { print } from "../template/print.js";
export { isRecord, own, type Values } from "../template/values.js";

/** The names and values that a caller gave, as an object or as a Map. A promise of them would read as none. */
export function entriesGiven(vars: object): [string, unknown][] {
  const what = unreadable(vars);
  if (what) throw new PromptPackError("variable-invalid", `"vars" is ${what}.`);
  return vars instanceof Map ? [...vars] : Object.entries(vars);
}

/** An undefined value is no value, so it does not hide one in `base`. */
export const merge = (base: Values | undefined, entries: [string, unknown][]): Values => ({
  ...base,
  ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
});

/** Results share these objects between calls, so no caller may change them for the next. */
export const frozenCopy = <T>(value: T): T =>
  JSON.parse(JSON.stringify(value), (_key, inner: unknown) => Object.freeze(inner));
