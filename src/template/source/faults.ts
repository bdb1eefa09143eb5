import type { Range } from "../tree.js";

/** What is wrong with a tag. Each code is a diagnostic of the compiler, which words it from the other fields. */
export type FaultFacts =
  | { code: "tag-invalid"; problem: string; advice?: string }
  | { code: "tag-unclosed"; closer: string }
  | { code: "helper-unknown"; name: string; names: string[]; mayBeInCode?: boolean }
  | { code: "dotprompt-differs"; problem: string; advice: string }
  | { code: "helper-arguments"; name: string; usage: string; count: number }
  | { code: "block-unknown"; name: string; names: string[] }
  | { code: "block-unclosed"; opener: string; closer: string }
  | { code: "block-unexpected"; tag: string; expected?: string; openBlock?: Range }
  | { code: "directive-invalid"; name: string; names: string[] }
  | { code: "limit-exceeded"; what: string; limit: number };

export type SyntaxFault = FaultFacts & { range: Range };

/** Ends the reading of one tag. The rest of its template is still read. */
export class TagError extends Error {
  /** Without a range, the fault is the whole tag's. */
  constructor(
    readonly facts: FaultFacts,
    readonly range?: Range,
  ) {
    super("A tag is invalid.");
  }
}

export const invalidTag = (problem: string, advice?: string, range?: Range): TagError =>
  new TagError({ code: "tag-invalid", problem, advice }, range);

const LONGEST_QUOTE = 80;

export function quoted(text: string): string {
  const json = JSON.stringify(text);
  return json.length > LONGEST_QUOTE ? `${json.slice(0, LONGEST_QUOTE)}…` : json;
}
