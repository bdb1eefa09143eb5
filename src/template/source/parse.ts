import type { Opening } from "../tree.js";
import { TreeBuilder } from "./blocks.js";
import { type SyntaxFault, TagError } from "./faults.js";
import { SOURCE_LIMITS } from "./limits.js";
import type { ConditionalNode, SourceBranch, SourceNode } from "./nodes.js";
import { type RawTag, scanSource } from "./scan.js";
import { blockNameOf, readTag, type Tag } from "./tag.js";
import { markStandaloneTags, type TagEntry, trimBetween } from "./whitespace.js";

export interface ParsedSource {
  /** With a fault, the tree still has every sound tag, and an error node for each broken one. */
  nodes: SourceNode[];
  faults: SyntaxFault[];
}

/** One spelling of templates. */
export interface Syntax {
  /** Throws a `TagError` for a tag that is faulty. */
  readTag(raw: RawTag): Tag;
  /** An `#ECP-` line is text, and `{{role}}` leaves its line in place, as any helper does. */
  isPlainHandlebars?: boolean;
}

const UNKNOWN: Opening = { name: "if", subject: { kind: "literal", value: true }, parameters: [] };

/** A faulty tag keeps its part in the structure, so that the tags around it get no error of their own. */
function standIn({ form, inside }: RawTag): Tag {
  if (form !== "tag") return { kind: "comment" };
  if (/^[#^]/.test(inside)) return { kind: "open", opening: UNKNOWN };
  return /^else\s/.test(inside) ? { kind: "else", opening: UNKNOWN } : { kind: "comment" };
}

/** Stops at the limit of faults, because a file with that many is no template. */
function readTags(tags: RawTag[], syntax: Syntax): TagEntry[] {
  const entries: TagEntry[] = [];
  let faults = 0;
  for (const raw of tags) {
    try {
      entries.push({ raw, tag: syntax.readTag(raw) });
    } catch (error) {
      if (!(error instanceof TagError)) throw error;
      entries.push({ raw, tag: standIn(raw), fault: { ...error.facts, range: error.range ?? raw.range } });
      if (++faults === SOURCE_LIMITS.templateErrors) break;
    }
  }
  return entries;
}

function addTag(tree: TreeBuilder, { raw, tag, fault, line }: TagEntry): void {
  const { range } = raw;
  if (fault) tree.addError(fault, range);
  switch (tag.kind) {
    case "open": {
      const name = blockNameOf(raw.inside.replace(/^.[>*]?/, ""));
      const branch: SourceBranch = { ...tag.opening, range, body: [] };
      const block = { kind: "block" as const, branches: [branch], isStandalone: line !== undefined, range };
      tree.enter(block, branch.body, `{{#${name}}}`, `{{/${name}}}`);
      break;
    }
    case "conditional": {
      const conditional: ConditionalNode = { ...tag, range, body: [] };
      tree.enter(conditional, conditional.body, blockNameOf(raw.inside), `#ECP-NOT-${tag.axis}`);
      break;
    }
    case "else":
      tree.branch(tag.opening, range);
      break;
    case "close":
      tree.leave(`{{/${tag.name}}}`, range);
      break;
    case "end-conditional":
      tree.leave(`#ECP-NOT-${tag.axis}`, range);
      break;
    // A cold build runs this unoptimised, where a spread is slow, and most tags are values.
    case "value":
      tree.add({ kind: "value", expression: tag.expression, range });
      break;
    case "inclusion":
      tree.add(Object.assign(tag, { range, line }));
      break;
    case "comment":
      break;
    default:
      tree.add({ range, ...tag });
  }
}

/** Reads a source template. It never throws. */
export function parseSource(source: string, syntax: Syntax = { readTag }): ParsedSource {
  const { tags, lastText } = scanSource(source, syntax.isPlainHandlebars);
  const entries = readTags(tags, syntax);
  markStandaloneTags(entries, lastText, !syntax.isPlainHandlebars);
  const tree = new TreeBuilder();

  for (let index = 0; index <= entries.length && tree.faults.length < SOURCE_LIMITS.templateErrors; index++) {
    const before = entries[index - 1];
    const entry = entries[index];
    const { text, opensLine } = trimBetween(entry ? entry.raw.textBefore : lastText, before, entry);
    const range = { start: before?.raw.range.end ?? 0, end: entry?.raw.range.start ?? source.length };
    if (text || opensLine) tree.add({ kind: "text", text, opensLine, isRaw: entry?.raw.form === "raw-close", range });
    if (!entry) {
      tree.abandonFrom(0);
      break;
    }
    // The tag starts a line, so an indented fragment needs a place for its indentation.
    if (text.endsWith("\n") && !entry.line)
      tree.add({ kind: "text", text: "", opensLine: true, range: { start: range.end, end: range.end } });
    addTag(tree, entry);
  }
  return { nodes: tree.isTooDeep ? [] : tree.root, faults: tree.faults.slice(0, SOURCE_LIMITS.templateErrors) };
}
