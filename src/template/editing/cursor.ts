import { isHelperName, SIGNATURES } from "../helpers/index.js";
import type { Scopes } from "../scope.js";
import { parseSource } from "../source/parse.js";
import { scanSource } from "../source/scan.js";
import type { PathExpression } from "../tree.js";
import { walk } from "../walk.js";
import { classifyTag, readPath, type Token } from "./tokens.js";

/** What belongs at a cursor. */
export type Wanted =
  | { kind: "fragment" | "helper" | "role" }
  | { kind: "block"; isChained: boolean }
  | { kind: "closer"; block: string }
  /** A whole name. The first word of a tag may also be a helper or a keyword. */
  | { kind: "name"; isFirst: boolean; comparedWith?: PathExpression }
  /** What follows `user.`, `../` or `@`. The path ends in a stand-in for it. */
  | { kind: "member"; isFirst: boolean; path: PathExpression }
  | { kind: "text"; comparedWith: PathExpression };

export interface Cursor {
  wanted: Wanted;
  /** The part of the word that is before the cursor, and the part after it. A completion replaces both. */
  typed: string;
  rest: string;
  /** What ends the tag after a last word, such as `"}}`. It is empty if the tag has its end. */
  closer: string;
  /** The blocks of this template that are open here. */
  blocks: Scopes;
}

/** Put at the cursor, this makes the tag there a finished one whose last word is the one being typed. */
const STAND_IN = "x";
const ENDING = `${STAND_IN}}}`;

/** The path that the last word is held against, as `tier` is in `(eq tier "go`. */
function comparedPath(tokens: Token[]): PathExpression | undefined {
  const [helper, other] = tokens.slice(-3);
  if (helper?.kind !== "helper" || other?.kind !== "path" || !isHelperName(helper.text)) return undefined;
  if (SIGNATURES[helper.text].isEquality) return readPath(other);
  return helper.text === "includes" ? readPath({ ...other, text: `${other.text}.0` }) : undefined;
}

function openBlock(before: string): string | undefined {
  const unclosed = parseSource(before).faults.flatMap((fault) => (fault.code === "block-unclosed" ? fault.closer : []));
  return unclosed.findLast((closer) => closer.startsWith("{{/"))?.slice("{{/".length, -"}}".length);
}

function wantedAt(tokens: Token[], last: Token, before: string): Wanted | undefined {
  const lead = tokens[0]?.kind === "keyword" ? tokens[0].text : "";
  if (last.kind === "fragment" || last.kind === "helper") return { kind: last.kind };
  if (last.kind === "block") {
    if (lead !== "/") return { kind: "block", isChained: lead === "else" };
    const block = openBlock(before);
    return block === undefined ? undefined : { kind: "closer", block };
  }
  const comparedWith = comparedPath(tokens);
  if (last.kind === "string")
    return lead === "role" ? { kind: "role" } : comparedWith && { kind: "text", comparedWith };
  const path = last.kind === "path" && lead !== "/" ? readPath(last) : undefined;
  if (!path) return undefined;
  const isWholeName = path.segments.length === 1 && !path.isData && !path.isScoped;
  const isFirst = tokens.length === 1;
  return isWholeName ? { kind: "name", isFirst, comparedWith } : { kind: "member", isFirst, path };
}

function blocksAtEnd(text: string): Scopes {
  let blocks: Scopes = [];
  walk(parseSource(`${text} {{${ENDING}`).nodes, (node, scopes) => {
    if (node.range.start > text.length) blocks = scopes;
  });
  return blocks;
}

/** Undefined outside a tag, and where nothing can be suggested. The tag may be unfinished. */
export function cursorAt(source: string, offset: number): Cursor | undefined {
  const after = source.slice(offset);
  // A string that is open at the cursor must not run on to a later quote.
  const { tags } = scanSource(source.slice(0, offset) + ENDING + after.replace(/["']/g, " "));
  const tag = tags.find(({ form, range }) => form === "tag" && range.end === offset + ENDING.length);
  if (!tag) return undefined;
  const isClosed = /^[^{}\n]*\}\}/.test(after);
  // Braces that were left open on an earlier line do not turn the prose below them into a tag.
  if (tag.inside.includes("\n") && !/^[^{}]*\}\}/.test(after)) return undefined;

  const { tokens } = classifyTag(tag);
  const last = tokens.at(-1);
  const before = source.slice(0, tag.range.start);
  const wanted = last && wantedAt(tokens, last, before);
  if (!wanted) return undefined;

  const word = wanted.kind === "member" ? (wanted.path.segments.at(-1)?.text ?? "") : last.text;
  const typed = word.slice(last.kind === "string" ? 1 : 0, -STAND_IN.length);
  const quote = /["']/.exec(source.charAt(offset - typed.length - 1))?.[0] ?? "";
  const restPattern = wanted.kind === "fragment" ? /^[\p{L}\p{M}\p{N}_$/-]*/u : /^[\p{L}\p{M}\p{N}_$-]*/u;
  return {
    wanted,
    typed,
    rest: restPattern.exec(after)?.[0] ?? "",
    closer: isClosed ? "" : `${quote}}}`,
    // The subject of an `else if` is read outside the branch before it.
    blocks: blocksAtEnd(tokens[0]?.text === "else" ? `${before} {{else}}` : before),
  };
}
