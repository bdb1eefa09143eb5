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

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U(?:000[\da-fA-F]|0010)[\da-fA-F]{4}|[\s\S])/y;

/** What a double-quoted escape stands for, as far as `visibleRanges` cares. */
function unescaped(sequence: string): string {
  if (sequence.length > 2) return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
  return /[\sntrvf_LP]/.test(sequence.charAt(1)) ? " " : "x";
}

const isVisible = (character: string): boolean => /\S/.test(character);

/** Where each visible UTF-16 unit of a scalar's value is written, which may be as an escape. */
function visibleRanges(scalar: Scalar, text: string): Range[] {
  const { start, end } = rangeOf(scalar);
  const isQuoted = scalar.type?.startsWith("QUOTE");
  const ranges: Range[] = [];
  let position = scalar.type?.startsWith("BLOCK") ? text.indexOf("\n", start) + 1 : isQuoted ? start + 1 : start;
  while (position < end) {
    ESCAPE.lastIndex = position;
    const sequence = scalar.type === "QUOTE_DOUBLE" ? ESCAPE.exec(text)?.[0] : undefined;
    const length = sequence?.length ?? (scalar.type === "QUOTE_SINGLE" && text.startsWith("''", position) ? 2 : 1);
    for (const unit of (sequence ? unescaped(sequence) : text.charAt(position)).split(""))
      if (isVisible(unit)) ranges.push({ start: position, end: position + length });
    position += length;
  }
  return ranges;
}

/** An editor asks for every name in a template, so a scalar is gone through once. */
const unitRanges = new WeakMap<Scalar, (Range | undefined)[]>();

/**
 * Where a character of a scalar's value stands in the file. Folding and indentation only ever change whitespace, so
 * the nth visible character of the value is the nth visible one of the source. A blank has the range of the next one.
 */
function rangeInScalar(scalar: Scalar, text: string, offset: number): Range {
  let ranges = unitRanges.get(scalar);
  if (!ranges) {
    const visible = visibleRanges(scalar, text);
    let seen = 0;
    ranges = `${scalar.value} `.split("").map((unit) => visible[isVisible(unit) ? seen++ : seen]);
    unitRanges.set(scalar, ranges);
  }
  const { end } = rangeOf(scalar);
  return ranges[Math.max(0, Math.min(offset, ranges.length - 1))] ?? { start: end, end: end + 1 };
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
  return { start: rangeInScalar(node, text, part.start).start, end: rangeInScalar(node, text, part.end - 1).end };
}
