import { NoTextError } from "../template/print.js";
import { isRecord, plainForm, readField, unreadable } from "../template/values.js";

/**
 * An object whose fields are read only when the schema asks for them. So a getter of a class counts where the schema
 * names it, and a cycle or a costly getter that it does not reach does no harm.
 */
function objectView(given: object): object {
  const holder =
    given instanceof Map ? Object.fromEntries(Array.from(given, ([key, item]) => [String(key), item])) : given;
  const read = (key: string | symbol): unknown => (typeof key === "string" ? readField(holder, key) : undefined);
  const has = (key: string | symbol): boolean => read(key) !== undefined;
  return new Proxy(Object.create(null), {
    get: (_target, key) => jsonView(read(key)),
    has: (_target, key) => has(key),
    ownKeys: () => Object.keys(holder).filter(has),
    getOwnPropertyDescriptor: (_target, key) => (has(key) ? { enumerable: true, configurable: true } : undefined),
  });
}

/** A caller's value as the JSON data that a template sees in it. A validator knows no other kinds. */
export function jsonView(given: unknown): unknown {
  const what = given instanceof Date && Number.isNaN(given.getTime()) ? "an invalid date" : unreadable(given);
  if (what) throw new NoTextError(what);
  const value = plainForm(given);
  if (typeof value === "bigint") return Number(value);
  // As a number, NaN would pass every limit.
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (Array.isArray(value)) return Array.from(value, jsonView);
  if (!isRecord(value)) return value ?? null;
  // A Date, a URL or a decimal prints as its JSON form.
  const printed: unknown = typeof value.toJSON === "function" ? value.toJSON() : value;
  return isRecord(printed) ? objectView(value) : jsonView(printed);
}
