import { isHelperName, SIGNATURES } from "../helpers/index.js";
import { type Expression, type Name, type PathExpression, type Range, SIMPLE_NAME } from "../tree.js";
import { invalidTag, quoted, TagError } from "./faults.js";
import type { NamedArgument } from "./nodes.js";

/* Handlebars' expressions, with a range on every name. `items[0]` and `items.0` are also read, as `items.[0]`. */

const BLANKS = /\s*/y;
const STRING = /"(?:\\"|[^"])*"|'(?:\\'|[^'])*'/y;
const SCALAR = /(?:-?\d+(?:\.\d+)?|true|false|null|undefined)(?![^\s)])/y;
/** A name holds anything but blanks and the punctuation that Handlebars keeps for itself. */
const WORD = /[^\s!"#%&'()*+,./;<=>@[\\\]^`{|}~]+/y;
const ARGUMENT_NAME = /[^\s!"#%&'()*+,./;<=>@[\\\]^`{|}~]+(?=\s*=(?!=))/y;
const BRACKETED = /\[(?:\\\]|[^\]])*\]/y;
const INDEX = /\[\d+\]/y;
const PATH_START = /(?:\.\.?|this)(?:[./](?=[^\s)])|(?![^\s)[]))/y;
const SEPARATOR = /[./]/y;
const PATH_END = /(?![^\s)])/y;
const EQUALS = /\s*=/y;

/** What follows a helper's, a block's or a fragment's name. */
export interface Arguments {
  positional: Expression[];
  named: NamedArgument[];
}

/** Reads the expressions in one tag. `offset` is where `source` stands in its template. */
export class ExpressionReader {
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly offset: number,
  ) {}

  /** What a tag prints: a path, or a helper with its arguments. */
  value(): Expression {
    const range = { start: this.offset, end: this.offset + this.source.length };
    // Most tags are one plain name.
    if (SIMPLE_NAME.test(this.source))
      return { kind: "path", isData: false, up: 0, isScoped: false, segments: [{ text: this.source, range }], range };
    const head = this.operand();
    const args = this.allArguments();
    return args.positional.length + args.named.length > 0 ? this.call(head, args, range) : head;
  }

  /** The arguments up to the end of the tag. */
  allArguments(): Arguments {
    const args = this.arguments();
    if (this.position < this.source.length) throw this.unreadable();
    return args;
  }

  private take(pattern: RegExp): Required<Name> | undefined {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.source)?.[0];
    if (text === undefined) return undefined;
    const start = this.position;
    this.position += text.length;
    return { text, range: this.rangeFrom(start) };
  }

  private rangeFrom(start: number): Range {
    return { start: this.offset + start, end: this.offset + this.position };
  }

  private unreadable(): TagError {
    const { source } = this;
    if (source.includes("|"))
      return invalidTag("Handlebars has no filters.", "Write {{upper name}}, or set template_format: jinja2.");
    if (/[=!]=|[<>]|&&/.test(source))
      return invalidTag("Handlebars has no operators.", 'Use a helper, as in {{#if (eq tier "gold")}}.');
    return invalidTag(`${quoted(source)} is neither a path nor a helper call.`);
  }

  private arguments(): Arguments {
    const args: Arguments = { positional: [], named: [] };
    for (
      this.take(BLANKS);
      this.position < this.source.length && this.source[this.position] !== ")";
      this.take(BLANKS)
    ) {
      const name = this.take(ARGUMENT_NAME);
      if (name) {
        this.take(EQUALS);
        if (args.named.some((other) => other.name.text === name.text))
          throw invalidTag(`The argument ${quoted(name.text)} is given twice.`, "Remove one.", name.range);
        args.named.push({ name, value: this.operand() });
      } else if (args.named.length > 0) {
        throw this.unreadable();
      } else {
        args.positional.push(this.operand());
      }
    }
    return args;
  }

  private operand(): Expression {
    this.take(BLANKS);
    if (this.source[this.position] === "(") return this.subexpression();
    const string = this.take(STRING);
    if (string) {
      const mark = string.text.charAt(0);
      return { kind: "literal", value: string.text.slice(1, -1).replaceAll(`\\${mark}`, mark), range: string.range };
    }
    const scalar = this.take(SCALAR);
    if (!scalar) return this.path();
    const { text, range } = scalar;
    if (/^[a-z]/.test(text)) return { kind: "literal", value: text === "undefined" ? null : JSON.parse(text), range };
    if (!Number.isFinite(Number(text))) throw invalidTag("This number is too large.", undefined, range);
    return { kind: "literal", value: Number(text), range };
  }

  private subexpression(): Expression {
    const start = this.position++;
    const head = this.operand();
    const args = this.arguments();
    if (this.source[this.position++] !== ")") throw this.unreadable();
    const range = this.rangeFrom(start);
    if (this.take(SEPARATOR))
      throw invalidTag("A path cannot go on from a helper's result.", "Use {{#with}} around it.");
    return this.call(head, args, range);
  }

  private call(head: Expression, { positional, named }: Arguments, range: Range): Expression {
    if (head.kind !== "path" || !head.range) throw invalidTag("A helper call starts with the helper's name.");
    const name = this.source.slice(head.range.start - this.offset, head.range.end - this.offset);
    if (!isHelperName(name))
      throw new TagError({ code: "helper-unknown", name, names: Object.keys(SIGNATURES) }, head.range);
    const { arity, usage } = SIGNATURES[name];
    if (named[0]) throw invalidTag("Helpers take no named arguments.", `Write it as ${usage}.`, named[0].name.range);
    if (positional.length < arity.least || positional.length > arity.most)
      throw new TagError({ code: "helper-arguments", name, usage, count: positional.length }, range);
    return { kind: "call", helper: name, args: positional, range, helperRange: head.range };
  }

  private path(): PathExpression {
    const start = this.position;
    const isData = this.source[start] === "@";
    if (isData) this.position++;
    let up = 0;
    let isScoped = false;
    let needsSegment = true;
    for (let step = this.take(PATH_START); step; step = needsSegment ? this.take(PATH_START) : undefined) {
      if (step.text.startsWith("..")) up++;
      isScoped = !isData;
      needsSegment = !/^(?:\.\.?|this)$/.test(step.text);
    }
    const segments: Name[] = [];
    for (;;) {
      const segment = needsSegment ? (this.take(WORD) ?? this.take(BRACKETED)) : this.take(INDEX);
      if (segment) segments.push(this.segment(segment, segments.length > 0));
      else if (needsSegment) throw this.unreadable();
      else break;
      needsSegment = this.take(SEPARATOR) !== undefined;
    }
    if (!this.take(PATH_END)) throw this.unreadable();
    return { kind: "path", isData, up, isScoped, segments, range: this.rangeFrom(start) };
  }

  /** The range of a name in brackets leaves them out. */
  private segment({ text, range }: Required<Name>, isInner: boolean): Name {
    if (text === "this" && isInner) throw this.unreadable();
    if (!text.startsWith("[")) return { text, range };
    const name = text.slice(1, -1);
    if (/[[\]{}"\\]/.test(name)) {
      const problem = `The name ${quoted(name)} cannot hold a bracket, a brace, a quote or a backslash.`;
      throw invalidTag(problem, undefined, range);
    }
    return { text: name, range: { start: range.start + 1, end: range.end - 1 } };
  }
}
