// Shared by the folders that build on the runtime. Its own entry point uses none of this.

/** Without its undefined fields, so that a pack in memory equals the same pack read from its file. */
export function compact<T extends object>(fields: T): T {
  const kept: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept as T;
}

/** As `{ ...base, ...added }`. Node 20 takes ten times as long over a spread that gains a field, so hot code calls this. */
export const extended = <Base extends object, Added extends object>(
  base: Base,
  added: Added,
): Omit<Base, keyof Added> & Added => Object.assign({}, base, added);

/** An empty list or mapping says nothing, so it is left out. */
export const unlessEmpty = <T extends object>(value: T | undefined): T | undefined =>
  value && Object.keys(value).length > 0 ? value : undefined;

/** A mapping with its keys in order, so that the order of files never shows in a pack. */
export const sortedRecord = <T>(entries: Iterable<readonly [string, T]>): Record<string, T> =>
  Object.fromEntries([...entries].sort((a, b) => (a[0] < b[0] ? -1 : 1)));

/** Undefined for a text that is no JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
