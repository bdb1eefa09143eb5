import type { Range } from "../tree.js";
import { TagError } from "./faults.js";
import type { RawTag } from "./scan.js";
import type { Tag } from "./tag.js";

/* A pack cannot hold a helper that the app's code defines, so a call of one is read as a variable for its result. */

/** A call such as `list ingredients`, and the variable `list_ingredients` that stands for it. */
export interface CodeCall {
  helper: string;
  source: string;
  variable: string;
  range: Range;
  /** The error, for a call that no one value can stand for. */
  fault: TagError;
}

/** Where the call ends whose helper starts at `start`: at its closing parenthesis, or with the tag. */
function endOfCall(text: string, start: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(/"(?:\\"|[^"])*"|'(?:\\'|[^'])*'|[()]/g)) {
    if (token === "(") depth++;
    else if (token === ")" && depth-- === 0) return start + index;
  }
  return text.length;
}

const LONGEST_NAME = 60;

export class CodeCalls {
  /** By the offset of its variable in the template. */
  readonly byOffset = new Map<number, CodeCall>();
  private readonly sources = new Map<string, string>();

  /** Reads a tag with `read`, after putting a variable in place of each call of an unknown helper. */
  read(raw: RawTag, read: (raw: RawTag) => Tag): Tag {
    for (let { inside } = raw; ; ) {
      try {
        return read({ ...raw, inside });
      } catch (error) {
        const lowered = error instanceof TagError ? this.lowered(inside, raw, error) : undefined;
        if (lowered === undefined) throw error;
        inside = lowered;
      }
    }
  }

  /** The tag's text with one call replaced. Blanks fill the rest, so that every other name keeps its place. */
  private lowered(inside: string, raw: RawTag, fault: TagError): string | undefined {
    const { facts, range } = fault;
    if (facts.code !== "helper-unknown" || !range || !/^[A-Za-z_][\w-]*$/.test(facts.name)) return undefined;
    const head = range.start - raw.insideStart;
    const close = endOfCall(inside, head);
    const isNested = close < inside.length;
    const start = isNested ? inside.lastIndexOf("(", head) : head;
    const end = isNested ? close + 1 : close;
    const source = raw.inside.slice(head, close).replace(/\s+/g, " ").trim();
    const variable = source.slice(0, LONGEST_NAME).replace(/\W+/g, "_").replace(/_$/, "");
    if ((this.sources.get(variable) ?? source) !== source) return undefined;
    this.sources.set(variable, source);
    this.byOffset.set(raw.insideStart + start, { helper: facts.name, source, variable, range, fault });
    return (inside.slice(0, start) + variable.padEnd(end - start) + inside.slice(end)).trimEnd();
  }
}
