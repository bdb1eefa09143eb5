import { LIMITS } from "../limits.js";

/** Thrown at the first thing that is not one of the few forms read here. */
const NOT_PLAIN = Symbol("not plain");

function giveUp(): never {
  throw NOT_PLAIN;
}

/** Tabs and the other characters to which YAML gives special rules. */
const ODD_CHARACTER = /[^\n -~\u00a1-\u2027\u202a-\ufefe\uff00-\ufffd]/;
/** On a longer one, the patterns below could overflow the stack. */
const LONGEST_LINE = 100_000;
/** Picoschema writes keys such as `steps?(array, what to do)`. */
const KEY = /[A-Za-z_$](?:[^:#]{0,200}[^:# ])?:(?: +|$)/y;
const KEY_IN_FLOW = /[A-Za-z_$][\w$.*/-]{0,200}:(?: +|$)/y;
const QUOTED = /"(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"|'(?:[^']|'')*'/y;
/** Plain text starts with no indicator, and holds neither a colon before a space nor a comment. */
const PLAIN = /(?:[^-?:,[\]{}#&*!|>'"%@` ]|-(?=\w))(?:[^: ]|:(?=[^ ])| +(?=[^ #]))*/y;
const PLAIN_IN_FLOW = /(?:[^-?:,[\]{}#&*!|>'"%@` ]|-(?=\w))(?:[^: ,[\]{}]|:(?=\w)| +(?=[^ #,[\]{}]))*/y;
const SPACES = / */y;
const BLOCK_HEADER = /[|>]-?$/y;
const LINE_END = /(?: +#.*| *)$/y;
const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+|[-+]?\.(?:inf|nan))$/i;

/** YAML 1.2's core schema. */
function typed(text: string): unknown {
  if (!/^(?:[-+.~\d]|[nN]ull|NULL|[tT]rue|TRUE|[fF]alse|FALSE)/.test(text)) return text;
  if (/^(?:~|[Nn]ull|NULL)$/.test(text)) return null;
  if (/^(?:[Tt]rue|TRUE|[Ff]alse|FALSE)$/.test(text)) return /^t/i.test(text);
  if (!NUMBER.test(text)) return text;
  return /^-?\d{1,15}(?:\.\d+)?$/.test(text) ? Number(text) : giveUp();
}

function indentOf(line: string): number {
  SPACES.lastIndex = 0;
  SPACES.test(line);
  return SPACES.lastIndex;
}

/** Less than any indentation, so the end of the text closes every open collection. */
const AFTER_LAST_LINE = -1;

class QuickYamlReader {
  private row = 0;
  private line = "";
  /** Between values, the indentation of the next line with content, or `AFTER_LAST_LINE`. */
  private column = 0;

  constructor(private readonly lines: string[]) {}

  document(): unknown {
    this.seek(0);
    const value = this.column === AFTER_LAST_LINE ? null : this.collection(0);
    return this.column === AFTER_LAST_LINE ? value : giveUp();
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.column;
    if (!pattern.test(this.line)) return false;
    this.column = pattern.lastIndex;
    return true;
  }

  private take(pattern: RegExp): string {
    const start = this.column;
    return this.skip(pattern) ? this.line.slice(start, this.column) : giveUp();
  }

  private seek(from: number): void {
    for (this.row = from; this.row < this.lines.length; this.row++) {
      this.line = this.lines[this.row] as string;
      this.column = indentOf(this.line);
      if (this.column < this.line.length && this.line[this.column] !== "#") return;
    }
    this.column = AFTER_LAST_LINE;
  }

  private isItem(): boolean {
    return this.line.startsWith("- ", this.column);
  }

  private field(pattern: RegExp, mapping: object): string {
    const start = this.column;
    const key = this.skip(pattern) ? this.line.slice(start, this.line.indexOf(":", start)) : giveUp();
    return key in mapping ? giveUp() : key;
  }

  private collection(depth: number): unknown {
    const indent = depth < LIMITS.dataDepth ? this.column : giveUp();
    if (this.isItem()) {
      const items: unknown[] = [];
      while (this.column === indent && this.isItem()) {
        this.column++;
        this.skip(SPACES);
        KEY.lastIndex = this.column;
        items.push(KEY.test(this.line) ? this.collection(depth + 1) : this.inline(indent, depth));
      }
      return this.column > indent ? giveUp() : items;
    }
    const mapping: Record<string, unknown> = {};
    while (this.column === indent) {
      const key = this.field(KEY, mapping);
      if (this.column < this.line.length && this.line[this.column] !== "#") {
        mapping[key] = this.inline(indent, depth);
        continue;
      }
      this.seek(this.row + 1);
      const isBelow = this.column > indent || (this.column === indent && this.isItem());
      mapping[key] = isBelow ? this.collection(depth + 1) : null;
    }
    return this.column > indent ? giveUp() : mapping;
  }

  /** A value that starts on the line of its field or its dash. */
  private inline(indent: number, depth: number): unknown {
    const opener = this.line[this.column];
    if (opener === "|" || opener === ">")
      return this.blockScalar(indent, opener === ">", this.take(BLOCK_HEADER).endsWith("-"));
    if (this.line.length > LONGEST_LINE) giveUp();
    const value = this.flow(PLAIN, depth);
    if (this.column < this.line.length && !this.skip(LINE_END)) giveUp();
    this.seek(this.row + 1);
    return value;
  }

  private flow(plain: RegExp, depth: number): unknown {
    const opener = this.line[this.column];
    if (opener === "[" || opener === "{")
      return depth < LIMITS.dataDepth ? this.flowCollection(opener === "[", depth + 1) : giveUp();
    if (opener === '"') return JSON.parse(this.take(QUOTED));
    if (opener === "'") return this.take(QUOTED).slice(1, -1).replaceAll("''", "'");
    return typed(this.take(plain));
  }

  private flowCollection(isList: boolean, depth: number): unknown {
    const items: unknown[] = [];
    const mapping: Record<string, unknown> = {};
    const closer = isList ? / *\]/y : / *\}/y;
    this.column++;
    if (!this.skip(closer)) {
      do {
        this.skip(SPACES);
        if (isList) items.push(this.flow(PLAIN_IN_FLOW, depth));
        else mapping[this.field(KEY_IN_FLOW, mapping)] = this.flow(PLAIN_IN_FLOW, depth);
      } while (this.skip(/ *,/y));
      if (!this.skip(closer)) giveUp();
    }
    return isList ? items : mapping;
  }

  private blockScalar(outer: number, isFolded: boolean, isStripped: boolean): string {
    const { lines } = this;
    let end = this.row + 1;
    const indent = lines[end]?.search(/[^ ]/) ?? -1;
    if (indent <= outer) giveUp();
    const content: string[] = [];
    for (let line = lines[end]; line !== undefined; line = lines[++end]) {
      const start = indentOf(line);
      const isBlank = start === line.length;
      if (!isBlank && start < indent) break;
      if ((isBlank || isFolded) && start > indent) giveUp();
      content.push(line.slice(indent));
    }
    while (content.at(-1) === "") content.pop();
    this.seek(end);
    const text = content.join("\n");
    return (
      (isFolded ? text.replace(/\n(\n*)/g, (_break, more: string) => more || " ") : text) + (isStripped ? "" : "\n")
    );
  }
}

/**
 * The documents of a file that keeps to YAML's everyday forms: block mappings and lists, one-line values, and `|` or
 * `>` texts. A general parser takes longer over them than all the rest of a build. For any other file, well-formed or
 * not, this gives undefined, and the `yaml` package reads it.
 */
export function quickYaml(text: string): unknown[] | undefined {
  if (!text.endsWith("\n") || ODD_CHARACTER.test(text)) return;
  try {
    const [first = "", ...rest] = text.includes("---\n") ? text.split(/^---\n/m) : [text];
    const opening = new QuickYamlReader(first.split("\n")).document();
    // Comments before the first marker are no document.
    return [
      ...(opening === null ? [] : [opening]),
      ...rest.map((part) => new QuickYamlReader(part.split("\n")).document()),
    ];
  } catch (thrown) {
    if (thrown === NOT_PLAIN) return undefined;
    throw thrown;
  }
}
