import { merge } from "../runtime/values.js";
import { type Absence, checked, reportNoText } from "../template/backends/operand.js";
import { addMissing, type RenderState } from "../template/backends/state.js";
import type { Helper } from "../template/helpers/helper.js";
import { entriesOf, print } from "../template/print.js";
import { isRecord, own, readField, type Values } from "../template/values.js";

/* In each function, `name` is what errors call the value, such as `orders[].id`. */

/** One step of a path. */
export const field = (state: RenderState, holder: unknown, key: string, name: string): unknown =>
  checked(readField(holder, key), state, name);

/** What `@root` reads. */
export const allValues = (state: RenderState, values: Values): Values => merge(state.vars, Object.entries(values));

export function call(state: RenderState, name: string, helper: Helper, ...args: unknown[]): unknown {
  try {
    return checked(helper(...args), state, name);
  } catch (error) {
    reportNoText(state, name, error);
    return null;
  }
}

/** A value's text, or undefined if the value is absent. */
export function show(state: RenderState, value: unknown, name: string): string | undefined {
  // The usual cases come first, in a function that is small enough to be inlined.
  if (typeof value === "string") return value;
  if (typeof value === "number") return `${value}`;
  return value === undefined ? undefined : printed(state, value, name);
}

function printed(state: RenderState, value: unknown, name: string): string {
  try {
    return print(value);
  } catch (error) {
    reportNoText(state, name, error);
    return "";
  }
}

/** What `#each` goes through. A list has no `keys`. */
export function loopOver(state: RenderState, value: unknown, name: string): { items: unknown[]; keys?: unknown[] } {
  if (Array.isArray(value)) return { items: value };
  try {
    const entries = isRecord(value) ? entriesOf(value) : [];
    return { items: entries.map(([, item]) => item), keys: entries.map(([key]) => key) };
  } catch (error) {
    reportNoText(state, name, error);
    return { items: [] };
  }
}

/** Reports what the caller should have given, and stands in for its text. */
export function missing(state: RenderState, absences: Absence[]): string {
  for (const { name, hint } of absences) addMissing(state, name, hint);
  return "";
}

/** `holders` are the steps before the last. For a path that starts at a block's item, `depth` counts the open blocks. */
export function absentField(state: RenderState, name: string, holders: string[], depth?: number): Absence[] {
  if (holders.some((holder) => state.problems?.has(holder))) return [];
  if (!depth || own(state.vars, name.split(".")[0] as string) === undefined) return [{ name }];
  return [{ name, hint: ` from its block's item; for the variable, write {{${"../".repeat(depth)}${name}}}` }];
}

/** If all the arguments are there, a lookup found nothing in the value with this name. */
export function absentArguments(args: { value: unknown; absences: Absence[] }[], name?: string): Absence[] {
  const absent = args.filter(({ value }) => value === undefined);
  if (absent.length > 0) return absent.flatMap(({ absences }) => absences);
  return name === undefined ? [] : [{ name, hint: " the key that is looked up" }];
}
