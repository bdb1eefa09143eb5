import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, type Pair, type Scalar } from "yaml";
import type { Place, Range } from "../diagnostics/place.js";

const rangeOf = (node: Node | undefined): Range => ({ start: node?.range?.[0] ?? 0, end: node?.range?.[1] ?? 0 });

function resolved(node: unknown, document: Document): Node | undefined {
  const target = isAlias(node) ? node.resolve(document) : node;
  return isNode(target) ? target : undefined;
}

/** The field of that name, which a merge key may have brought in. */
function findPair(node: Node | undefined, name: string, document: Document): Pair | undefined {
  if (!isMap(node)) return;
  const named = (wanted: string) =>
    node.items.filter(({ key }) => isScalar(key) && (key.source ?? key.value) === wanted);
  const merged = named("<<").flatMap(({ value }) => (isSeq(value) ? value.items : [value]));
  return named(name)[0] ?? merged.map((item) => findPair(resolved(item, document), name, document)).find(Boolean);
}

const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|U[\da-fA-F]{8}|[\s\S])/iy;

/** What a double-quoted escape stands for, as far as `offsetInScalar` cares. */
function unescaped(sequence: string): string {
  if (sequence.length > 2) return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
  return /[\sntrvf_LP]/.test(sequence.charAt(1)) ? " " : "x";
}

const countVisible = (text: string): number => text.replace(/\s+/g, "").length;

/**
 * Where a character of a scalar's value stands in the file. Folding and indentation only ever change whitespace, so
 * the nth visible character of the value is the nth visible one of the source.
 */
function offsetInScalar(scalar: Scalar, text: string, offset: number): number {
  const { start, end } = rangeOf(scalar);
  const isQuoted = scalar.type?.startsWith("QUOTE");
  let position = scalar.type?.startsWith("BLOCK") ? text.indexOf("\n", start) + 1 : isQuoted ? start + 1 : start;
  let remaining = countVisible(String(scalar.value).slice(0, offset));
  while (position < end) {
    ESCAPE.lastIndex = position;
    const sequence = scalar.type === "QUOTE_DOUBLE" ? ESCAPE.exec(text)?.[0] : undefined;
    remaining -= countVisible(sequence ? unescaped(sequence) : text.charAt(position));
    if (remaining < 0) break;
    position += sequence?.length ?? (scalar.type === "QUOTE_SINGLE" && text[position] === "'" ? 2 : 1);
  }
  return position;
}

/** The range of a place in a parsed document, or of the closest thing around it that exists. */
export function locateInDocument(document: Document, text: string, { path, part }: Place): Range {
  let node = resolved(document.contents, document);
  let key: Node | undefined;
  for (const step of path) {
    const pair = findPair(node, String(step), document);
    const next = resolved(isSeq(node) ? node.items[Number(step)] : pair?.value, document);
    if (!next && !pair) return rangeOf(key ?? node);
    [node, key] = [next, resolved(pair?.key, document)];
  }
  if (part === "key" || !isScalar(node) || node.source === "") return rangeOf(key ?? node);
  if (!part) return rangeOf(node);
  return { start: offsetInScalar(node, text, part.start), end: offsetInScalar(node, text, part.end - 1) + 1 };
}
