import { createHash } from "node:crypto";
import type { Values } from "../../runtime/values.js";
import { sha256Hex } from "../../support/sha256.js";

/* The runtime's `canonicalJson` is as small as it can be. This gives the same text, for a build, which hashes much. */

/** The canonical JSON of objects that several hashes cover, so that it is written once. */
export type Written = ReadonlyMap<object, string>;

function addPieces(value: unknown, pieces: string[], written?: Written): string[] {
  const whole = typeof value === "object" && value !== null ? written?.get(value) : (JSON.stringify(value) ?? "");
  if (whole !== undefined) {
    pieces.push(whole);
  } else if (Array.isArray(value)) {
    pieces.push("[");
    value.forEach((item, index) => {
      if (index > 0) pieces.push(",");
      addPieces(item, pieces, written);
    });
    pieces.push("]");
  } else {
    const start = pieces.push("{");
    Object.keys(value as Values)
      .sort()
      .forEach((key) => {
        const field = (value as Values)[key];
        if (field === undefined) return;
        pieces.push(pieces.length > start ? "," : "", JSON.stringify(key), ":");
        addPieces(field, pieces, written);
      });
    pieces.push("}");
  }
  return pieces;
}

export const canonicalText = (value: unknown, written?: Written): string => addPieces(value, [], written).join("");

/** A large pack is hashed this many pieces at a time, and so is never copied whole. */
const BATCH = 1000;

export function hashOf(value: unknown, written?: Written): string {
  const pieces = addPieces(value, [], written);
  if (pieces.length <= BATCH) return `sha256-${sha256Hex(pieces.join(""))}`;
  const hash = createHash("sha256");
  for (let start = 0; start < pieces.length; start += BATCH) hash.update(pieces.slice(start, start + BATCH).join(""));
  return `sha256-${hash.digest("hex")}`;
}
