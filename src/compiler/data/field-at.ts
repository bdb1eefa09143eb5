import { isMap, isScalar, isSeq, parseAllDocuments } from "yaml";
import type { Path, Range } from "../diagnostics/place.js";
import { DEEP_NESTING } from "./yaml.js";

/** A key or a plain value in YAML or JSON. */
export interface FieldAt {
  /** For a key, this ends in the key itself. */
  path: Path;
  isKey: boolean;
  range: Range;
  /** For a key, the other keys of its mapping. */
  siblings: string[];
  /** The `kind` of the manifest that holds it. */
  kind?: string;
}

function within(node: unknown, path: Path, offset: number): FieldAt | undefined {
  if (isScalar(node)) {
    const [start = 0, end = 0] = node.range ?? [];
    const isThere = start <= offset && offset <= end && !node.type?.startsWith("BLOCK");
    return isThere ? { path, isKey: false, range: { start, end }, siblings: [] } : undefined;
  }
  if (isSeq(node)) return node.items.map((item, index) => within(item, [...path, index], offset)).find(Boolean);
  if (!isMap(node)) return undefined;
  const keys = node.items.map(({ key }) => (isScalar(key) ? String(key.value) : ""));
  for (const [index, { key, value }] of node.items.entries()) {
    const inner = [...path, keys[index] ?? ""];
    const atKey = within(key, inner, offset);
    const found = atKey ? { ...atKey, isKey: true, siblings: keys.toSpliced(index, 1) } : within(value, inner, offset);
    if (!found) continue;
    const kind = path.every((step) => typeof step === "number") ? node.get("kind") : undefined;
    return typeof kind === "string" ? { ...found, kind } : found;
  }
  return undefined;
}

/** What stands at an offset, as far as the parser can tell in text with faults. */
export function fieldAt(yaml: string, offset: number): FieldAt | undefined {
  if (DEEP_NESTING.test(yaml)) return undefined;
  return Array.from(parseAllDocuments(yaml), ({ contents }) => within(contents, [], offset)).find(Boolean);
}
