import { isDeepStrictEqual } from "node:util";
import {
  type Alias,
  type Document,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type Node,
  parseAllDocuments,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { reworded } from "./rewording.js";
import { type Style, spellEntry, spellInFlow, styleOf } from "./spelling.js";
import { originsOf, READING } from "./yaml-edit.js";

/* Changes YAML or JSON in its text. A parser says where each value stands, and all between the values is copied. */

/** A pair of a map or an item of a list, as it is written. */
interface Written {
  /** Of its key, its dash, or in a flow list its value. */
  start: number;
  end: number;
  /** What stands between the entry before it and this one: a comma, comments, the line break and the indent. */
  lead: string;
  key?: Node;
  value?: Node;
}

/** An entry of the changed collection. One without `written` is new. */
interface Wanted {
  key?: string;
  written?: Written;
  before?: unknown;
  after: unknown;
}

type Collection = YAMLMap | YAMLSeq;

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const startOf = (node: Node | undefined): number => node?.range?.[0] ?? 0;
const nameOf = (key: Node | undefined): string => (isScalar(key) ? (key.source ?? String(key.value)) : "");

function wantedPairs(entries: Written[], before: Values, after: Values, dropsMerge: boolean): Wanted[] {
  const byKey = new Map(entries.map((entry) => [nameOf(entry.key), entry]));
  const oldKeys = Object.keys(before);
  // An object lists whole numbers first, and does not list `<<`, so its order then says nothing about the file's.
  const keepsOrder = [...byKey.keys()].some((key) => /^(?:\d+|<<)$/.test(key));
  const keys = new Set([...(keepsOrder ? byKey.keys() : []), ...Object.keys(after)]);
  return [...keys].flatMap((key, index): Wanted[] => {
    if (key === "<<" && !dropsMerge) return [{ key, written: byKey.get(key), after: undefined }];
    if (key === "<<") return [];
    const value = own(after, key);
    if (value === undefined || (!byKey.has(key) && !dropsMerge && isSame(own(before, key), value))) return [];
    const inItsPlace = oldKeys[index] ?? key;
    const isRenamed =
      !Object.hasOwn(before, key) &&
      !Object.hasOwn(after, inItsPlace) &&
      !keepsOrder &&
      isSame(before[inItsPlace], value);
    const oldKey = isRenamed ? inItsPlace : key;
    return [{ key, written: byKey.get(oldKey), before: own(before, oldKey), after: value }];
  });
}

function wantedEntries(
  node: Collection,
  entries: Written[],
  before: unknown,
  after: unknown,
  dropsMerge: boolean,
): Wanted[] {
  if (isMap(node) && isRecord(before) && isRecord(after)) return wantedPairs(entries, before, after, dropsMerge);
  if (!isSeq(node) || !Array.isArray(before) || !Array.isArray(after)) return [];
  return originsOf(before, after).map((origin, index) => ({
    written: entries[origin],
    before: before[origin],
    after: after[index],
  }));
}

class Splicer {
  constructor(
    private readonly text: string,
    private readonly style: Style,
    /** The aliases whose values are written out in their place. */
    private readonly unshared: ReadonlySet<Alias>,
  ) {}

  /** The whole text, with other values in the collection at the top of one document. */
  changed(node: Collection, before: unknown, after: unknown): string | undefined {
    return this.within(0, this.text.length, node, before, after);
  }

  /** A stretch of the text with one collection in it changed. Gives nothing if that keeps none of its form. */
  private within(from: number, to: number, node: Collection, before: unknown, after: unknown): string | undefined {
    const entries = this.entriesOf(node);
    const dropsMerge = entries.some(({ key, value }) => nameOf(key) === "<<" && this.holdsUnshared(value));
    const wanted = wantedEntries(node, entries, before, after, dropsMerge);
    const [first, second] = entries;
    if (!first || wanted.length === 0) return undefined;
    const column = this.columnOf(first.start);
    const opening = this.text.slice(startOf(node) + 1, first.start);
    const newLine = `\n${this.text.slice(first.start - column, first.start).replace(/\S/g, " ")}`;
    const flowLead = (second?.lead ?? opening).includes("\n")
      ? `,${newLine}`
      : second && !second.lead.includes(" ")
        ? ","
        : ", ";
    const usualLead = node.flow ? flowLead : newLine;
    const parts = wanted.map((entry, index) => {
      const lead = entry.written?.lead || usualLead;
      // An entry that is now the first keeps the comments above it.
      const shownLead = index > 0 ? lead : node.flow ? "" : lead.trimStart();
      return shownLead + this.entry(entry, node, column, flowLead.includes("\n"));
    });
    return this.text.slice(from, first.start) + parts.join("") + this.text.slice((entries.at(-1) ?? first).end, to);
  }

  private entry(
    { key, written, before, after }: Wanted,
    parent: Collection,
    column: number,
    isSpread: boolean,
  ): string {
    const { text, style } = this;
    if (!written?.value) {
      if (!parent.flow) return spellEntry(key, after, style, column);
      const value = spellInFlow(after, style, isSpread ? column : undefined);
      return key === undefined ? value : `${spellInFlow(key, style)}: ${value}`;
    }
    const { start, end, value: node } = written;
    const isRenamed = key !== undefined && key !== nameOf(written.key);
    const from = isRenamed ? (written.key?.range?.[1] ?? start) : start;
    const head = isRenamed ? spellInFlow(key, style) : "";
    if (isSame(before, after) && !this.holdsUnshared(node)) return head + text.slice(from, end);
    const inside = isCollection(node) ? this.within(from, end, node, before, after) : undefined;
    if (inside !== undefined) return head + inside;

    const valueEnd = this.endOf(node);
    const around = (value: string): string =>
      head + text.slice(from, startOf(node)) + value + text.slice(valueEnd, end);
    const source = text.slice(startOf(node), valueEnd);
    const type = isScalar(node) && typeof before === "string" ? node.type : undefined;
    if (parent.flow) return around(spellInFlow(after, style, isSpread ? column : undefined, type));
    const patched = type && typeof after === "string" ? reworded(source, type, String(before), after) : undefined;
    if (patched !== undefined) return around(patched);
    const [line = "", ...more] = spellEntry(key, after, style, column, type).split("\n");
    const isOneLine = more.length === 0 && isScalar(node) && source !== "";
    if (isOneLine) return around(spellEntry(undefined, after, style, column, type).slice("- ".length));
    const comment = text.slice(valueEnd, end);
    // After the first line of a quoted text, a comment would become a part of it.
    const takesComment = /(?::|[|>][-+\d]*)$/.test(line);
    return takesComment ? [line + comment, ...more].join("\n") : [line, ...more].join("\n") + comment;
  }

  private holdsUnshared(node: Node | undefined): boolean {
    const [start = 0, end = 0] = node?.range ?? [];
    return [...this.unshared].some((alias) => start <= startOf(alias) && startOf(alias) < end);
  }

  private entriesOf(node: Collection): Written[] {
    const token = node.srcToken;
    const dashes =
      token?.type === "block-seq"
        ? token.items.flatMap(({ start }) => start.filter(({ type }) => type === "seq-item-ind"))
        : [];
    const entries: Written[] = [];
    for (const [index, item] of node.items.entries()) {
      const [key, value] = (isPair(item) ? [item.key, item.value] : [undefined, item]).map((part) =>
        isNode(part) ? part : undefined,
      );
      const start = dashes[index]?.offset ?? startOf(key ?? value);
      const last = this.endOf(value ?? key);
      const lineEnd = this.text.indexOf("\n", last);
      const end = node.flow ? last : lineEnd < 0 ? this.text.length : lineEnd;
      entries.push({ start, end, key, value, lead: this.text.slice(entries.at(-1)?.end ?? start, start) });
    }
    return entries;
  }

  /** After its last character. The parser's own range goes on over the blank lines and the comments that follow. */
  private endOf(node: unknown): number {
    if (isPair(node)) return this.endOf(node.value ?? node.key);
    if (isCollection(node) && !node.flow) return this.endOf(node.items.at(-1));
    const [start = 0, end = 0] = (isNode(node) && node.range) || [];
    return start + this.text.slice(start, end).trimEnd().length;
  }

  private columnOf(offset: number): number {
    return offset - (this.text.lastIndexOf("\n", offset - 1) + 1);
  }
}

const documentsIn = (text: string): Document[] => [...parseAllDocuments(text, { ...READING, keepSourceTokens: true })];

/** Each alias, and whether it can still stand for its anchor once the document has the value `after`. */
function aliasesIn(document: Document, before: unknown, after: unknown): { alias: Alias; isOutdated: boolean }[] {
  const valuesAt = (ancestors: readonly unknown[], node: unknown): unknown[] => {
    const line = [...ancestors, node];
    const steps = line.flatMap((parent, depth) => {
      if (isSeq(parent)) return depth + 1 < line.length ? `${parent.items.indexOf(line[depth + 1])}` : [];
      return isPair(parent) && isNode(parent.key) ? nameOf(parent.key) : [];
    });
    return [before, after].map((top) => steps.reduce((value, step) => own(value, step), top));
  };
  const changedAnchors = new Set<string>();
  const aliases: ReturnType<typeof aliasesIn> = [];
  visit(document, {
    Value(_key, node, ancestors) {
      if (!node.anchor) return;
      const [old, next] = valuesAt(ancestors, node);
      if (isSame(old, next)) changedAnchors.delete(node.anchor);
      else changedAnchors.add(node.anchor);
    },
    Alias(_key, alias, ancestors) {
      // A map can override a key that it merges in, but not remove one.
      const merge = ancestors.findLastIndex((parent) => isPair(parent) && nameOf(parent.key as Node) === "<<");
      const [old, next] = merge < 0 ? [] : valuesAt(ancestors.slice(0, merge - 1), ancestors[merge - 1]);
      const losesKey = isRecord(old) && Object.keys(old).some((key) => own(next, key) === undefined);
      aliases.push({ alias, isOutdated: losesKey || changedAnchors.has(alias.source) });
    },
  });
  return aliases;
}

function readsAs(text: string, wanted: unknown[]): boolean {
  const documents = documentsIn(text);
  if (documents.some(({ errors }) => errors.length > 0)) return false;
  try {
    const values = documents.map((document) => document.toJS());
    return isDeepStrictEqual(values, wanted);
  } catch {
    // An alias has lost its anchor.
    return false;
  }
}

/**
 * The text with another value in the document at `index`, in which only the changed values are written anew. Where an
 * anchor's value changes and its alias must not, the alias is written out. Gives nothing if no such text reads back as wanted.
 */
export function spliced(text: string, after: unknown, { index = 0, isJson = false } = {}): string | undefined {
  const documents = documentsIn(text);
  const values = documents.map((document) => document.toJS());
  const document = documents[index];
  const top = document?.contents;
  if (!document || !isCollection(top)) return undefined;
  if (isSame(values[index], after)) return text;
  const aliases = aliasesIn(document, values[index], after);
  // As few aliases as possible are given up.
  const attempts = aliases.length === 0 ? [[]] : [[], aliases.filter(({ isOutdated }) => isOutdated), aliases];
  for (const attempt of attempts) {
    const splicer = new Splicer(text, styleOf(text, top, isJson), new Set(attempt.map(({ alias }) => alias)));
    const result = splicer.changed(top, values[index], after);
    if (result !== undefined && readsAs(result, values.with(index, after))) return result;
  }
  return undefined;
}

/** JSON with another value. Whatever did not change keeps its layout. */
export function splicedJson(text: string, value: unknown): string {
  const printed = JSON.stringify(value, null, 2);
  return spliced(text, JSON.parse(printed), { isJson: true }) ?? `${printed}\n`;
}
