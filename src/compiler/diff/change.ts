import { canonicalJson } from "../../runtime/integrity.js";
import { isRecord, own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";

export type Bump = "none" | "patch" | "minor" | "major";

/** One difference between two packs. */
export interface PackChange {
  /** How far it must raise the pack's version. */
  bump: Exclude<Bump, "none">;
  /** What changed, such as `["prompts", "triage", "variables", "company"]`. */
  path: string[];
  message: string;
  /** For a prompt's text: a unified diff. */
  diff?: string;
  /** For a prompt's text: the tokens of its fixed text in each pack. */
  tokens?: { old: number; new: number };
}

/** From the least to the most. */
const BUMPS: Bump[] = ["none", "patch", "minor", "major"];

/** The order of keys does not count. */
export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || (a !== undefined && b !== undefined && canonicalJson(a) === canonicalJson(b));

export const keysOf = (...records: (object | undefined)[]): string[] =>
  [...new Set(records.flatMap((record) => Object.keys(record ?? {})))].sort();

export const without = <T>(items: readonly T[], others: readonly T[]): T[] =>
  items.filter((item) => !others.some((other) => isSame(item, other)));

/** Words that can follow the name of what changed. */
export function changeText(old: unknown, next: unknown): string {
  const [before, after] = [old, next].map((value) =>
    typeof value === "object" && quote(value).endsWith("…") ? "" : quote(value),
  );
  if (old === undefined) return after ? `was set to ${after}` : "was added";
  if (next === undefined) return "was removed";
  return before && after && before !== after ? `changed from ${before} to ${after}` : "changed";
}

/** Whatever no caller relies on, and whatever this release has never heard of, is a patch. */
export function otherChanges(old: unknown, next: unknown, path: string[]): PackChange[] {
  if (isSame(old, next)) return [];
  const keys = [old, next].every((value) => value === undefined || isRecord(value))
    ? keysOf(Object(old), Object(next))
    : [];
  if (keys.length > 0) return keys.flatMap((key) => otherChanges(own(old, key), own(next, key), [...path, key]));
  return [{ bump: "patch", path, message: `${quote(path.at(-1))} ${changeText(old, next)}.` }];
}

/** Matches things that callers reach by name. To lose one breaks them, unless `removal` says otherwise. */
export function namedChanges<T>(
  [old, next]: [Record<string, T> | undefined, Record<string, T> | undefined],
  { noun, path, removal = "major" }: { noun: string; path: string[]; removal?: PackChange["bump"] },
  compare: (old: T, next: T, path: string[], name: string) => PackChange[] = otherChanges,
): PackChange[] {
  return keysOf(old, next).flatMap((name): PackChange[] => {
    const [before, after, at] = [own(old, name) as T | undefined, own(next, name) as T | undefined, [...path, name]];
    if (before === undefined) return [{ bump: "minor", path: at, message: `The ${noun} ${quote(name)} was added.` }];
    if (after === undefined) return [{ bump: removal, path: at, message: `The ${noun} ${quote(name)} was removed.` }];
    return compare(before, after, at, name);
  });
}

/** For a list of names, where a new order is a change too. */
export function listChanges(old: string[] = [], next: string[] = [], noun: string, path: string[]): PackChange[] {
  const asRecord = (names: string[]) => Object.fromEntries(names.map((name) => [name, true]));
  const changes = namedChanges([asRecord(old), asRecord(next)], { noun, path });
  return changes.length > 0 ? changes : otherChanges(old, next, path);
}

export const highestBump = (changes: PackChange[]): Bump =>
  BUMPS.findLast((bump) => changes.some((change) => change.bump === bump)) ?? "none";
