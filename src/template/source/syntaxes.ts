import { parseDotprompt } from "./dotprompt.js";
import { type ParsedSource, parseSource } from "./parse.js";

/** Another tool's spelling of templates that is read into our own tree. Without one, a template is in our own. */
export type SyntaxName = "dotprompt" | "dotprompt-partial";

export const parseIn = (syntax: SyntaxName | undefined, source: string): ParsedSource =>
  syntax ? parseDotprompt(source, syntax === "dotprompt-partial") : parseSource(source);
