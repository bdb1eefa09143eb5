import type { Values } from "../template/values.js";

export { print } from "../template/print.js";
export { isRecord, own, type Values } from "../template/values.js";

/** An undefined value is no value, so it does not hide one in `base`. */
export const merge = (base: Values | undefined, entries: [string, unknown][]): Values => ({
  ...base,
  ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
});

/** Results share these objects between calls, so no caller may change them for the next. */
export const frozenCopy = <T>(value: T): T =>
  JSON.parse(JSON.stringify(value), (_key, inner: unknown) => Object.freeze(inner));
