import type { Range } from "../tree.js";
import type { FaultFacts } from "./faults.js";
import { SOURCE_LIMITS } from "./limits.js";

export interface RawTag {
  /** `raw-open` and `raw-close` are the two tags of a raw block. A `broken` tag has a fault. */
  form: "tag" | "comment" | "directive" | "escape" | "raw-open" | "raw-close" | "broken";
  range: Range;
  /** What stands between the braces, without `~` and outer blanks. */
  inside: string;
  /** Where that starts in the template. */
  insideStart: number;
  trimsBefore: boolean;
  trimsAfter: boolean;
  fault?: FaultFacts;
  /** The text between the tag before, or the start of the template, and this one. */
  textBefore: string;
}

export interface Scanned {
  tags: RawTag[];
  /** The text after the last tag. */
  lastText: string;
}

const PLAIN_TAG = /\{\{[A-Za-z_][\w.]{0,100}\}\}/y;
/** JSON has no name, sigil or bracket after two braces, so `{{"a": 1}}` and `{{1, 2}}` stay text. */
const OPENER = /\{\{(~?)(\{(?=\s*[\p{L}_$@.[(]))?(?=\s*(?!\.\.\.)[\p{L}_$@.[(#/>!^&*])/uy;
/** Handlebars also takes a tag that is one string or one number. */
const LITERAL_OPENER = /\{\{(~?)(\{)?(?=\s*(?:"[^"\n]+"|'[^'\n]+'|-?\d+(?:\.\d+)?)\s*~?\}~?\})/y;
const INSIDE = /(?:"(?:\\"|[^"])*"|'(?:\\'|[^'])*'|\{\{[^{}]*\}\}|[^{}"'])*/y;
const NEXT = /\{\{|^[ \t]*#ECP-/gm;
const ESCAPED_NAME = /\{\{\s*([^\s{}]+)\s*\}\}/y;
const LONG_COMMENT_END = /--~?\}\}/g;
const RAW_OPENER = /\{\{\{\{\s*raw\s*\}\}\}\}/y;
const RAW_TAG = /\{\{\{\{\s*(\/?)\s*raw\s*\}\}\}\}/g;

const tagAt = (form: RawTag["form"], start: number, end: number, inside = "", insideStart = start): RawTag => ({
  form,
  range: { start, end },
  inside,
  insideStart,
  trimsBefore: false,
  trimsAfter: false,
  textBefore: "",
});

/** A tag that never ends covers its braces and the rest of their line, up to any next brace. */
function unclosed(source: string, start: number, closer: string): RawTag {
  const { tagLength } = SOURCE_LIMITS;
  const inside = /^[^{}\r\n]*/.exec(source.slice(start + 2, start + tagLength))?.[0] ?? "";
  const end = source.indexOf("}}", start);
  const isTooLong = end - start > tagLength && source.lastIndexOf("{{", end) === start;
  const tag = tagAt("broken", start, start + 2 + inside.length, inside, start + 2);
  tag.fault = isTooLong
    ? { code: "limit-exceeded", what: "characters in a tag", limit: tagLength }
    : { code: "tag-unclosed", closer };
  return tag;
}

function scanComment(source: string, start: number, from: number): RawTag {
  const isLong = source.startsWith("!--", from);
  LONG_COMMENT_END.lastIndex = from + 1;
  const end = isLong ? LONG_COMMENT_END.exec(source) && LONG_COMMENT_END.lastIndex : source.indexOf("}}", from) + 2;
  if (!end || end < from) return unclosed(source, start, isLong ? "--}}" : "}}");
  const tag = tagAt("comment", start, end);
  tag.trimsBefore = source[start + 2] === "~";
  tag.trimsAfter = source[end - 3] === "~";
  return tag;
}

/** Undefined if the braces at `start` are text. */
function scanTag(source: string, start: number, isPlainHandlebars: boolean): RawTag | undefined {
  // Most tags are one plain name.
  PLAIN_TAG.lastIndex = start;
  if (PLAIN_TAG.test(source))
    return tagAt("tag", start, PLAIN_TAG.lastIndex, source.slice(start + 2, PLAIN_TAG.lastIndex - 2), start + 2);
  OPENER.lastIndex = start;
  LITERAL_OPENER.lastIndex = start;
  const [opener, tilde, triple] = OPENER.exec(source) ?? (isPlainHandlebars ? LITERAL_OPENER.exec(source) : null) ?? [];
  if (!opener) return undefined;
  const from = start + opener.length;
  if (source[from] === "!") return scanComment(source, start, from);

  const window = source.slice(from, from + SOURCE_LIMITS.tagLength);
  INSIDE.lastIndex = 0;
  let inside = INSIDE.exec(window)?.[0] ?? "";
  // A lone apostrophe opens no string. The tag still ends at its braces, and is then reported as invalid.
  if (/["']/.test(window.charAt(inside.length))) inside = /^[^{}]*/.exec(window)?.[0] ?? "";
  const closer = (triple ? /^\}~?\}\}/ : /^\}\}/).exec(window.slice(inside.length, inside.length + 4))?.[0];
  // In `{{{name}}: 1}`, the first brace is JSON's.
  if (!closer) return triple ? undefined : unclosed(source, start, "}}");
  const endsInTilde = !triple && inside.endsWith("~");
  const content = (endsInTilde ? inside.slice(0, -1) : inside).trim();
  const tag = tagAt("tag", start, from + inside.length + closer.length, content, from + inside.indexOf(content));
  tag.trimsBefore = tilde === "~";
  tag.trimsAfter = endsInTilde || closer.includes("~");
  return tag;
}

/** The two tags of the raw block at `start`, if one opens there. Raw blocks nest, so that one can show another. */
function scanRawBlock(source: string, start: number): { opening: RawTag; closing: RawTag } | undefined {
  RAW_OPENER.lastIndex = start;
  if (!RAW_OPENER.test(source)) return undefined;
  const opening = tagAt("raw-open", start, RAW_OPENER.lastIndex);
  let depth = 1;
  RAW_TAG.lastIndex = opening.range.end;
  for (let match = RAW_TAG.exec(source); match; match = RAW_TAG.exec(source)) {
    depth += match[1] ? -1 : 1;
    if (depth === 0) return { opening, closing: tagAt("raw-close", match.index, RAW_TAG.lastIndex) };
  }
  opening.form = "broken";
  opening.fault = { code: "block-unclosed", opener: "{{{{raw}}}}", closer: "{{{{/raw}}}}" };
  return { opening, closing: tagAt("raw-close", source.length, source.length) };
}

function scanDirective(source: string, start: number): RawTag {
  const lineEnd = source.indexOf("\n", start);
  const line = source.slice(start, lineEnd < 0 ? undefined : lineEnd).trimEnd();
  return tagAt("directive", start, start + line.length, line);
}

/** Splits a template into text and tags, in one pass. */
export function scanSource(source: string, isPlainHandlebars = false): Scanned {
  const tags: RawTag[] = [];
  let position = 0;
  let faults = 0;
  /** `textEnd` is before the tag where a doubled backslash stands for one. */
  const add = (tag: RawTag, textEnd = tag.range.start): void => {
    tag.textBefore = source.slice(position, textEnd);
    tags.push(tag);
    position = tag.range.end;
    NEXT.lastIndex = position;
    if (tag.fault) faults++;
  };

  NEXT.lastIndex = 0;
  for (let match = NEXT.exec(source); match && faults < SOURCE_LIMITS.templateErrors; match = NEXT.exec(source)) {
    const start = match.index;
    if (match[0] !== "{{") {
      if (!isPlainHandlebars) add(scanDirective(source, start + match[0].indexOf("#")));
      continue;
    }
    const hasBackslash = start > position && source[start - 1] === "\\";
    if (hasBackslash && source[start - 2] !== "\\") {
      ESCAPED_NAME.lastIndex = start;
      add(tagAt("escape", start - 1, start, ESCAPED_NAME.exec(source)?.[1]));
      NEXT.lastIndex = start + 2;
      continue;
    }
    const raw = scanRawBlock(source, start);
    const tag = raw?.opening ?? scanTag(source, start, isPlainHandlebars);
    if (tag) add(tag, hasBackslash ? start - 1 : start);
    else NEXT.lastIndex = start + 1;
    if (raw) add(raw.closing);
  }
  return { tags, lastText: source.slice(position) };
}
