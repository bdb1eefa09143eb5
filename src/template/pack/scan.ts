import type { BlockName } from "../tree.js";

/** What must follow `{{` for it to open a tag. The printer escapes literal text that matches. */
export const TAG_START = /\s*(?!\.\.\.)[\p{L}_$@#/.[(]|"(?:\{\{)?"\}\}/u;

const TAG_REST = /(?:"(?:[^"\\]|\\.)*"|[^{}"\\])*\}\}/.source;
/** As in Handlebars, a block's tag on a line of its own takes the line with it. */
const BLOCK_LINE = `(?<![^\n])[ \t]*\\{\\{(?=\\s*(?:[#/]|else[\\s}]))${TAG_REST}[ \t]*(?:\r?\n|$)`;
/** A tag that never ends is only its opening braces. */
const TAG = /* @__PURE__ */ new RegExp(`(${BLOCK_LINE}|\\{\\{(?=${TAG_START.source})(?:${TAG_REST})?)`, "u");
const BLOCK_TAG = /^(#|\/|else\s+)(if|unless|each|with)\b(.*?)(?:\sas\s+\|([^|]*)\|)?$/s;

export interface PackTag {
  /** As it was written, with its line if it takes that with it. */
  spelling: string;
  content: string;
  /** For the tags of a block: `#`, `/`, or the `else` of `else if`. The rest are that tag's other parts. */
  mark: string | undefined;
  name: BlockName;
  subject: string;
  parameters: string;
  /** For the opening tag of a block that is closed: all that follows it, up to and with its closing tag. */
  rest?: PackToken[];
}

export type PackToken = string | PackTag;

function readTag(spelling: string): PackTag {
  const content = spelling.trim().slice(2, -2).trim();
  const [, mark, name, subject = "", parameters = ""] = BLOCK_TAG.exec(content) ?? [];
  return { spelling, content, mark, name: name as BlockName, subject, parameters };
}

/** Splits a template into text and tags, and pairs the tags of blocks. One without a partner stays a lone tag. */
export function scanPack(template: string): PackToken[] {
  const tokens: PackToken[] = [];
  const open: { tag: PackTag; end: number }[] = [];
  // With a group in the pattern, `split` gives text and tags in turn.
  template.split(TAG).forEach((piece, index) => {
    const tag = index % 2 === 1 ? readTag(piece) : undefined;
    const innermost = open.at(-1);
    tokens.push(tag ?? piece);
    if (tag?.mark === "#") open.push({ tag, end: tokens.length });
    if (tag?.mark === "/" && !tag.subject && innermost?.tag.name === tag.name) {
      open.pop();
      innermost.tag.rest = tokens.splice(innermost.end);
    }
  });
  return tokens;
}
