import type { SyntaxFault } from "./faults.js";
import type { InclusionNode } from "./nodes.js";
import type { RawTag } from "./scan.js";
import type { Tag } from "./tag.js";

/* Handlebars' whitespace control: `~` trims the text beside it, and a tag that prints nothing itself takes its line. */

/** One tag of a template, as it was written and as it was read. */
export interface TagEntry {
  raw: RawTag;
  tag: Tag;
  fault?: SyntaxFault;
  /** Set if the tag takes its line with it. */
  line?: InclusionNode["line"];
}

const takesItsLine = (tag: Tag): boolean =>
  tag.kind !== "value" &&
  tag.kind !== "media" &&
  tag.kind !== "escape" &&
  !(tag.kind === "inclusion" && tag.isVerbatim);

/** The blanks that end a text, if nothing else is on their line. */
function indentAtEnd(text: string, isFirst: boolean): string | undefined {
  const lineStart = text.lastIndexOf("\n") + 1;
  const tail = text.slice(lineStart);
  return (lineStart > 0 || isFirst) && !tail.trim() ? tail : undefined;
}

/**
 * For each tag that closes an `else if` chain, the tag that ends the chain's second branch. Handlebars looks at the
 * text before that one to decide whether the closing tag is alone on its line, and leaves its indentation in.
 */
function chainEnds(entries: TagEntry[]): Map<TagEntry, TagEntry> {
  const ends = new Map<TagEntry, TagEntry>();
  const open: { isChain: boolean; end?: TagEntry }[] = [];
  for (const entry of entries) {
    const { tag } = entry;
    const block = open.at(-1);
    if (tag.kind === "open") open.push({ isChain: false });
    if (!block || (tag.kind !== "else" && tag.kind !== "close")) continue;
    if (block.isChain) block.end ??= entry;
    if (tag.kind === "else") block.isChain ||= tag.opening !== undefined;
    else if (open.pop() && block.end) ends.set(entry, block.end);
  }
  return ends;
}

/** Sets `line` on each tag that prints nothing itself and is alone on its line. */
export function markStandaloneTags(entries: TagEntry[], lastText: string, rolesTakeLines = true): void {
  const chains = entries.some(({ tag }) => tag.kind === "else") ? chainEnds(entries) : undefined;
  entries.forEach((entry, index) => {
    if (!takesItsLine(entry.tag) || (entry.tag.kind === "role" && !rolesTakeLines)) return;
    const next = entries[index + 1];
    const indent = indentAtEnd((chains?.get(entry) ?? entry).raw.textBefore, index === 0);
    const rest = (next ? /^[ \t]*\r?\n/.exec(next.raw.textBefore) : /^[ \t]*\r?\n|^\s*$/.exec(lastText))?.[0];
    if (indent === undefined || rest === undefined) return;
    const keepsIndent = entry.raw.trimsBefore || chains?.has(entry);
    entry.line = { indent: keepsIndent ? "" : indent, hasBreak: rest.endsWith("\n") && !entry.raw.trimsAfter };
  });
}

/** The text between two tags, without what they take from it. A template's ends have no tag. */
export function trimBetween(
  whole: string,
  before: TagEntry | undefined,
  after: TagEntry | undefined,
): { text: string; opensLine: boolean } {
  let start = 0;
  let end = whole.length - (after?.line?.indent.length ?? 0);
  if (before?.raw.trimsAfter) start = whole.length - whole.trimStart().length;
  else if (before?.line) start = /^[ \t]*(?:\r?\n)?/.exec(whole)?.[0].length ?? 0;
  if (after?.raw.trimsBefore) end = whole.trimEnd().length;
  const text = whole.slice(start, Math.max(start, end));
  const isAtLineStart = !before || (before.line?.hasBreak ?? false);
  // An empty text opens a line only for a tag that will print there.
  return { text, opensLine: isAtLineStart && (text !== "" || (after !== undefined && !after.line)) };
}
