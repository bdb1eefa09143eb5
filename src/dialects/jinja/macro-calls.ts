import type { Span } from "../template.js";
import { scan } from "./scan.js";
import type { Token } from "./syntax.js";

/** A place where a template calls something by name, or imports it under another. */
export interface MacroCall extends Span {
  name: string;
  /** The macro whose body holds the call, or the name that an import gives. */
  caller?: string;
  /** Its result is filtered, stored or passed on, and so becomes a value. */
  isCaptured: boolean;
}

export interface MacroUses {
  /** The stretches of text in each macro's body. */
  texts: (Span & { macro: string })[];
  calls: MacroCall[];
}

/** Whether the tag does more with the call at `index` than print it. */
function isWorkedOn(tag: Token[], index: number): boolean {
  const depth = tag[index]?.depth ?? 0;
  const end = tag.findIndex((token, at) => at > index && token.type === "CloseParen" && token.depth === depth);
  const [next, filter] = tag.slice(end + 1);
  const isFiltered = next?.type === "Dot" || (next?.type === "Pipe" && filter?.value !== "safe");
  return isFiltered || depth > 0 || tag[1]?.value === "set";
}

/** What the macros of a sound template hold, and where it calls them. */
export function macroUses(source: string): MacroUses {
  const uses: MacroUses = { texts: [], calls: [] };
  const open: string[] = [];
  let captures = 0;
  let tag: Token[] = [];
  for (const token of scan(source).tokens) {
    const caller = open.at(-1);
    if (token.type !== "Text") tag.push(token);
    else if (caller !== undefined) uses.texts.push({ macro: caller, start: token.start, end: token.end });
    if (!/^Close(?:Statement|Expression)/.test(token.type)) continue;
    const keyword = token.type === "CloseStatement" ? tag[1]?.value : undefined;
    for (const [index, { type, value: name, start, end }] of keyword === "macro" ? [] : tag.entries()) {
      const [next, alias] = tag.slice(index + 1, index + 3);
      if (type !== "Identifier") continue;
      if (next?.type === "OpenParen")
        uses.calls.push({ name, start, end, caller, isCaptured: captures > 0 || isWorkedOn(tag, index) });
      else if (keyword === "from" && next?.value === "as")
        uses.calls.push({ name, start, end, caller: alias?.value, isCaptured: false });
    }
    if (keyword === "macro") open.push(tag[2]?.value ?? "");
    if (keyword === "endmacro") open.pop();
    if (keyword === "filter" || (keyword === "set" && !tag.some(({ type }) => type === "Equals"))) captures++;
    if (keyword === "endfilter" || keyword === "endset") captures--;
    tag = [];
  }
  return uses;
}
