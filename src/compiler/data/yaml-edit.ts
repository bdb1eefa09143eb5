import { isDeepStrictEqual } from "node:util";
import {
  type Document,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  parseAllDocuments,
  type Tags,
  visit,
  type YAMLMap,
} from "yaml";
import { isRecord, own, type Values } from "../../runtime/values.js";
import type { Path } from "../diagnostics/place.js";

export const LAYOUT = { lineWidth: 0, flowCollectionPadding: false } as const;

/** The loader reads `02134` and `+1555` by their spelling, so a number that was not edited keeps it. */
function withSpelling(tag: Tags[number]): Tags[number] {
  if (typeof tag === "string" || tag.collection || !/:(?:int|float)$/.test(tag.tag)) return tag;
  const { stringify } = tag;
  return { ...tag, stringify: (node, ...rest) => node.source ?? stringify?.(node, ...rest) ?? String(node.value) };
}

export const READING = { merge: true, stringKeys: true, customTags: (tags: Tags): Tags => tags.map(withSpelling) };
const UNSHARED = { aliasDuplicateObjects: false };

/** For each new item, the old one that it was, or -1: an equal item, else the one in its place. Its comment goes with it. */
export function originsOf(before: unknown[], after: unknown[]): number[] {
  const free = new Set(before.keys());
  const take = (index: number | undefined): number => (index !== undefined && free.delete(index) ? index : -1);
  return after
    .map((item) => take([...free].find((index) => isDeepStrictEqual(before[index], item))))
    .map((origin, index) => (origin < 0 ? take(index) : origin));
}

/** An object that has only got another key keeps its place and its comments. Gives the old keys and the new. */
function renameKeys(node: YAMLMap, before: Values, after: Values): string[] {
  const keys = Object.keys(after);
  return Object.entries(before).flatMap(([from, value], index) => {
    const to = keys[index];
    const key = node.items.find((pair) => isScalar(pair.key) && pair.key.value === from)?.key;
    if (to === undefined || !isScalar(key) || !isRecord(value) || from in after || to in before) return [];
    if (JSON.stringify(value) !== JSON.stringify(after[to])) return [];
    key.value = to;
    return [from, to];
  });
}

/** A model reads the keys of these fields in order. Elsewhere the file's own order stays. */
const ORDERED_FIELDS: unknown[] = ["output_schema", "schema", "default"];

function sortKeys(node: YAMLMap, keys: string[]): void {
  const rankOf = ({ key }: Pair): number => keys.indexOf(String(isScalar(key) ? key.value : key));
  node.items.sort((a, b) => rankOf(a) - rankOf(b));
}

/** Changes only the nodes whose values differ, so that comments and layout stay. */
function update(document: Document, path: Path, before: unknown, after: unknown): void {
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  const node = path.length > 0 ? document.getIn(path, true) : document.contents;
  if (isMap(node) && isRecord(before) && isRecord(after)) {
    const renamed = renameKeys(node, before, after);
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
      if (!renamed.includes(key)) update(document, [...path, key], own(before, key), own(after, key));
    }
    if (path.some((step) => ORDERED_FIELDS.includes(step))) sortKeys(node, Object.keys(after));
  } else if (isSeq(node) && Array.isArray(before) && Array.isArray(after)) {
    const origins = originsOf(before, after);
    node.items = origins.map((origin, index) => node.items[origin] ?? document.createNode(after[index]));
    for (const [index, origin] of origins.entries()) {
      if (origin >= 0) update(document, [...path, index], before[origin], after[index]);
    }
  } else if (after === undefined) document.deleteIn(path);
  else if (isScalar(node) && typeof after === typeof node.value)
    Object.assign(node, { value: after, source: undefined });
  else if (path.length > 0) document.setIn(path, document.createNode(after));
  else document.contents = document.createNode(after);
}

/** A copy in which no two values share a node. */
function withoutAliases(original: Document): Document {
  const document = original.clone();
  visit(document, {
    Alias: (_key, alias) =>
      Object.assign(document.createNode(alias.toJS(document), UNSHARED), { comment: alias.comment }),
    Map(_key, map) {
      const written = map.items.filter(({ key }) => !isScalar(key) || key.source !== "<<");
      if (written.length === map.items.length) return;
      const merged: object = map.toJS(document);
      map.items = written;
      for (const [key, value] of Object.entries(merged)) {
        if (!map.has(key)) map.add(document.createPair(key, value, UNSHARED));
      }
    },
  });
  return document;
}

/** Aliases stay, unless the change would pass through one to another value. */
export function updated(document: Document, path: Path, before: unknown, after: unknown): Document {
  const expanded = withoutAliases(document);
  update(expanded, path, before, after);
  try {
    update(document, path, before, after);
    return isDeepStrictEqual(document.toJS(), expanded.toJS()) ? document : expanded;
  } catch {
    // The change lies behind an alias, or removes an anchor.
    return expanded;
  }
}

/** The library spaces `{ a: 1 }` and comments in its own way, so each line that did not change gets its old spelling back. */
export function withOldSpelling(text: string, old: string, reprinted: string): string {
  const oldLines = old.split("\n");
  const lines = reprinted.split("\n");
  const isTwin = (line: string, index: number): boolean =>
    line.replaceAll(" ", "") === oldLines[index]?.replaceAll(" ", "");
  const spellings = new Map(lines.flatMap((line, index) => (isTwin(line, index) ? [[line, oldLines[index]]] : [])));
  const kept = text
    .split("\n")
    .map((line) => spellings.get(line) ?? line)
    .join("\n");
  const valuesOf = (yaml: string): unknown[] =>
    Array.from(parseAllDocuments(yaml), (document) => document.errors.length > 0 || document.toJS());
  return isDeepStrictEqual(valuesOf(kept), valuesOf(text)) ? kept : text;
}
