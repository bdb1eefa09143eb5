import { selectorNames } from "../name-pattern.js";
import { ExpressionReader } from "../source/expression.js";
import { TagError } from "../source/faults.js";
import { type RawTag, scanSource } from "../source/scan.js";
import type { PathExpression, Range } from "../tree.js";

/* The parser gives up on a tag at its first fault. An editor needs the words of that tag too, so these never fail. */

export type TokenKind =
  | "keyword"
  | "block"
  | "helper"
  | "path"
  | "fragment"
  | "parameter"
  | "argument"
  | "string"
  | "constant"
  | "punctuation";

export interface Token {
  kind: TokenKind;
  text: string;
  range: Range;
}

export interface ClassifiedTag {
  kind: "value" | "block" | "fragment" | "comment";
  range: Range;
  /** The words between the braces, in order. */
  tokens: Token[];
}

const LEAD = /^(?:[#/^>&]|fragments\.|fragment:|else(?!\S)|(?:import|role|media|cache)(?=\s))/;
const FRAGMENT_LEADS = [">", "import", "fragments.", "fragment:"];
const FRAGMENT_NAME = /^(\s*)(?:"([^"]*)"?|'([^']*)'?|((?:\{\{[^{}]*\}\}|[^\s{}"'()=])+))/;
const WORD = /"(?:\\"|[^"])*"?|'(?:\\'|[^'])*'?|[()|=]|(?:\[[^\]]*\]|[^\s()|="'])+/g;
const CONSTANT = /^(?:-?\d+(?:\.\d+)?|true|false|null|undefined)$/;

const tokenAt = (kind: TokenKind, text: string, start: number): Token => ({
  kind,
  text,
  range: { start, end: start + text.length },
});

/** A fragment's name, in pieces around its selectors. */
function nameTokens(name: string, offset: number): Token[] {
  const tokens: Token[] = [];
  let position = offset;
  for (const { text, range } of selectorNames(name, offset)) {
    tokens.push(tokenAt("fragment", name.slice(position - offset, range.start - offset), position));
    tokens.push(tokenAt("path", text, range.start));
    position = range.end;
  }
  return [...tokens, tokenAt("fragment", name.slice(position - offset), position)].filter(({ text }) => text);
}

/** `first` is what the first word is, if the tag's lead settles that. */
function wordTokens(source: string, offset: number, first: TokenKind | undefined): Token[] {
  const words = [...source.matchAll(WORD)];
  let isBinding = false;
  return words.map(({ 0: text, index }, position) => {
    const next = words[position + 1]?.[0];
    const as = (kind: TokenKind): Token => tokenAt(kind, text, offset + index);
    if (text === "|") isBinding = !isBinding;
    if (/^[()|=]$/.test(text)) return as("punctuation");
    if (/^["']/.test(text)) return as("string");
    if (position === 0 && first) return as(first === "helper" && next === undefined ? "path" : first);
    if (isBinding) return as("parameter");
    if (text === "as" && next === "|") return as("keyword");
    if (next === "=") return as("argument");
    if (words[position - 1]?.[0] === "(") return as("helper");
    return as(CONSTANT.test(text) ? "constant" : "path");
  });
}

export function classifyTag({ form, range, inside, insideStart }: RawTag): ClassifiedTag {
  if (form === "directive") return { kind: "block", range, tokens: [tokenAt("keyword", inside, insideStart)] };
  if (form === "raw-open" || form === "raw-close") return { kind: "block", range, tokens: [] };
  // An unfinished tag's inside still has its `~` and its blanks.
  const text = inside.replace(/^~?\s*/, "");
  const start = insideStart + inside.length - text.length;
  if (form === "comment" || text.startsWith("!")) return { kind: "comment", range, tokens: [] };

  const lead = LEAD.exec(text)?.[0] ?? "";
  const tokens = lead ? [tokenAt("keyword", lead, start)] : [];
  let position = lead.length;
  if (FRAGMENT_LEADS.includes(lead) || (!lead && /^[^\s"']*\{\{/.test(text))) {
    const [whole = "", blanks = "", doubleQuoted, singleQuoted, bare] = FRAGMENT_NAME.exec(text.slice(position)) ?? [];
    const nameStart = start + position + blanks.length + (bare ? 0 : 1);
    tokens.push(...nameTokens(doubleQuoted ?? singleQuoted ?? bare ?? "", nameStart));
    position += whole.length;
    tokens.push(...wordTokens(text.slice(position), start + position, undefined));
    return { kind: "fragment", range, tokens };
  }
  const isValue = lead === "" || lead === "&";
  const first = isValue ? "helper" : /^(?:[#/]|else)$/.test(lead) ? "block" : undefined;
  tokens.push(...wordTokens(text.slice(position), start + position, first));
  return { kind: isValue ? "value" : "block", range, tokens };
}

/** Every tag of a template, sound or not, for highlighting. */
export const classifyTags = (source: string): ClassifiedTag[] =>
  scanSource(source)
    .tags.filter(({ form, range }) => form !== "escape" && range.end > range.start)
    .map(classifyTag);

/** The path that a word spells, unless it is malformed. */
export function readPath({ text, range }: Pick<Token, "text" | "range">): PathExpression | undefined {
  try {
    const expression = new ExpressionReader(text, range.start).value();
    return expression.kind === "path" ? expression : undefined;
  } catch (error) {
    if (error instanceof TagError) return undefined;
    throw error;
  }
}
