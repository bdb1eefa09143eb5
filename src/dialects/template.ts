import { messageOf, PromptPackError } from "../runtime/error.js";
import type { Values } from "../runtime/values.js";
import { NoTextError } from "../template/print.js";
import type { Stretch } from "../template/stretches.js";

export type DialectName = "f-string" | "jinja2" | "mustache";

/** Offsets into a template, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
}

/** One place where a template reads a variable. */
export interface Reading extends Span {
  name: string;
  /** The type that this use suggests. */
  type: "string" | "number" | "boolean" | "array" | "object";
  need: "always" | "in-branch" | "never";
  /** It stands in a Mustache section, so it may be a field of the section's value. */
  mayBeField?: boolean;
}

export type Mention = Span & { name: string };

export interface Outline {
  readings: Reading[];
  /** Each place that spells a variable's name, in a language whose readings know only the first. */
  mentions?: Mention[];
  /** The whole template, if it is nothing but text and names. */
  substitutions?: (string | Reading)[];
}

export interface ParsedTemplate {
  outline(): Outline;
  /** If `stretches` is given, the text is also added to it, by origin. */
  render(values: Values, stretches?: Stretch[]): string;
}

/** A fault that shows without any values. */
export class TemplateSyntaxError extends Error {
  constructor(
    problem: string,
    readonly advice: string,
    readonly span: Span,
  ) {
    super(problem);
  }
}

export const missingValue = (variable: string, path = variable): PromptPackError =>
  new PromptPackError("variable-missing", `"${path}" is missing.`, { variables: [variable] });

/** The runtime's view of a parser: whatever fails is a `PromptPackError`. */
export function toDialect(name: string, parse: (source: string) => ParsedTemplate) {
  const attempt = <T>(work: () => T): T => {
    try {
      return work();
    } catch (cause) {
      if (cause instanceof PromptPackError) throw cause;
      if (cause instanceof NoTextError) throw new PromptPackError("variable-invalid", `A value ${cause.message}.`);
      throw new PromptPackError("render-failed", `The ${name} template failed: ${messageOf(cause)}.`, { cause });
    }
  };
  return (source: string): ((values: Values) => string) => {
    const template = attempt(() => parse(source));
    return (values) => attempt(() => template.render(values));
  };
}
