import { isRecord, unreadable, type Values } from "./values.js";

/* How a value reads in a prompt. */

/** A value has no honest text. The message goes after the value's name: `"photo" has no text: …`. */
export class NoTextError extends Error {
  constructor(what: string) {
    super(`has no text: it is or holds ${what}`);
  }
}

/** Also true of an object from another realm, such as a test runner's sandbox. */
export const isPlainObject = (value: object): boolean => !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);

/** The keys and values of a Map or an object. Throws for one whose content is hidden, as an Error's is. */
export function entriesOf(value: object): [key: unknown, value: unknown][] {
  if (value instanceof Map) return [...value];
  const entries = Object.entries(value);
  const isOpaque = value instanceof Error || ArrayBuffer.isView(value) || entries.length === 0;
  if (isOpaque && !isPlainObject(value)) throw new NoTextError(`an instance of ${value.constructor?.name}`);
  return entries;
}

/** Whether `JSON.stringify` would lose nothing. The limit on depth leaves a cycle to the slow path. */
function isJsonData(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "bigint" && !unreadable(value);
  const isData = Array.isArray(value) || isPlainObject(value);
  return isData && depth < 50 && Object.values(value).every((item) => isJsonData(item, depth + 1));
}

/** As `JSON.stringify`, but it writes a Map, a Set and a bigint, and throws where that would drop a value. */
export function printJson(value: unknown, indent?: unknown): string {
  if (isJsonData(value)) return JSON.stringify(value, null, indent as number);
  // `JSON.stringify` cannot write a bigint's digits, so they go in as a string, after a prefix that no value can know.
  const prefix = `bigint${Math.random()}`;
  function replace(this: Values, key: string, item: unknown): unknown {
    const what = this[key] instanceof Date && !item ? "an invalid date" : unreadable(item);
    if (what) throw new NoTextError(what);
    if (typeof item === "bigint") return prefix + item;
    if (item instanceof Set) return [...item];
    const entries = isRecord(item) && entriesOf(item);
    if (!entries || !(item instanceof Map)) return item;
    // A Map with other keys than strings would lose them in an object, so it is a list of pairs.
    return entries.every(([name]) => typeof name === "string") ? Object.fromEntries(item) : entries;
  }
  return JSON.stringify(value, replace, indent as number).replace(new RegExp(`"${prefix}(.*?)"`, "g"), "$1");
}

/** Null is nothing, objects and lists are JSON, and a date is its ISO form. */
export function print(value: unknown): string {
  if (typeof value !== "object" && !unreadable(value)) return `${value ?? ""}`;
  if (value === null) return "";
  const json = printJson(value);
  return value instanceof Date ? json.slice(1, -1) : json;
}
