/* How a template reads its callers' values. */

export type Values = Record<string, unknown>;

export const isRecord = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Reads an own property only, so that `constructor` and `__proto__` are ordinary names. */
export function own<T>(holder: Record<string, T> | undefined, key: string | undefined): T | undefined;
export function own(holder: unknown, key: string): unknown;
export function own(holder: unknown, key: string | undefined): unknown {
  // biome-ignore lint/suspicious/noPrototypeBuiltins: `Object.hasOwn` is a slower wrapper around this.
  return holder != null && key !== undefined && Object.prototype.hasOwnProperty.call(holder, key)
    ? (holder as Values)[key]
    : undefined;
}

/** The platform's own classes are native code, or at least globals, as `URL` is in Node. */
const isUsersClass = (type: unknown): boolean =>
  typeof type === "function" && own(globalThis, type.name) !== type && !`${type}`.endsWith("[native code] }");

/** One step of a path: an own property, an entry of a Map, or what the value's class defines, such as a getter. */
export function readField(holder: unknown, key: string): unknown {
  const value = own(holder, key);
  if (value !== undefined || !isRecord(holder)) return value;
  if (holder instanceof Map && holder.has(key)) return holder.get(key);
  let owner: object | null = holder;
  while (owner && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner);
  return key !== "constructor" && isUsersClass(own(owner, "constructor")) ? holder[key] : undefined;
}

/** A Set as a list, and a bigint as a number where that loses nothing. Blocks and helpers then need no case for them. */
export function plainForm(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return value instanceof Set ? [...value] : value;
}

/** Most values are, and looking at their prototypes would take longer than the rest of a render. */
export const isSimple = (value: unknown): boolean =>
  typeof value === "string" || typeof value === "number" || typeof value === "boolean";

/** What is wrong with a value that a template cannot even test: it would always be true, and have no fields. */
export function unreadable(value: unknown): string | undefined {
  const type = typeof value;
  if (type === "function" || type === "symbol") return `a ${type}`;
  return typeof (value as Values | undefined)?.then === "function" ? "a promise" : undefined;
}

export const isTruthy = (value: unknown): boolean =>
  Array.isArray(value) ? value.length > 0 : value instanceof Map ? value.size > 0 : !!value;
