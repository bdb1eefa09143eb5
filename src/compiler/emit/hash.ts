import { canonicalJson } from "../../runtime/integrity.js";
import { sha256Hex } from "../../support/sha256.js";

const known = new WeakMap<object, string>();

const canonical = (value: unknown): string =>
  typeof value === "object" && value !== null
    ? (known.get(value) ?? canonicalJson(value, canonical))
    : JSON.stringify(value);

/** Keeps the canonical JSON of an object that will not change, since several hashes and rebuilds cover it. */
export function remembered<T extends object>(value: T): T {
  known.set(value, canonical(value));
  return value;
}

export const hashOf = (value: unknown): string => `sha256-${sha256Hex(canonical(value))}`;
