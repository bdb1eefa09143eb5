import { PromptPackError } from "../runtime/error.js";
import type { Values } from "../runtime/values.js";
import type { Stretch } from "../template/stretches.js";

export type DialectName = "f-string" | "jinja2" | "mustache";

/** Offsets into a template, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
  /** The name of the included file that holds it. */
  file?: string;
}

/** The files that a template reads, by the names that its tags give them. */
export type TemplateFiles = Record<string, string>;

/** A tag that reads another file. */
export interface FileReference extends Span {
  /** The first of these that exists is read. */
  names: string[];
  isOptional?: boolean;
  /** The file is read for what it defines, and not for its text. */
  isImport?: boolean;
}

/** A stretch of rendered text, with what it takes to cut the text into messages. */
export interface Piece extends Stretch {
  /** No one value printed it, but values may have gone into it. */
  isComputed?: boolean;
  /** It has no text, and stands for the thread or medium of this name. */
  slot?: string;
}

export const slotPiece = (name: string): Piece => ({ text: "", origin: { kind: "value", name }, slot: name });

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
  /** Each call of a method that only an object of the app's could have. A render fails there. */
  unknownMethods?: Mention[];
  /** The whole template, if it is nothing but text and names. */
  substitutions?: (string | Reading)[];
}

export interface ParsedTemplate {
  /** Its own tags that read a file. Absent unless it has a tag that joins templates. */
  references?: FileReference[];
  outline(): Outline;
  /** If `pieces` is given, the text is also added to it, by origin. A tag that only names one of `slots` prints nothing. */
  render(values: Values, pieces?: Piece[], slots?: ReadonlySet<string>): string;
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
