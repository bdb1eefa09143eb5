import { defineWarning } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import type { LinkedPrompt } from "../../link/index.js";
import type { PromptCheck, Rule } from "../check.js";
import { withoutCode } from "../prose.js";
import { proseScanner } from "../scan-text.js";

const variableDollarBraces = defineWarning<{ path: string }>("variable-dollar-braces", {
  about:
    "A name is written as in a JavaScript template string, in a prompt that has no variables or never reads that one.",
  message: ({ path }) => `The model will see \${${path}} as it is, not a variable's value.`,
  hint: ({ path }) => `Write {{${path}}}. If it is meant as text, put it in backticks.`,
});

interface Interpolation {
  path: string;
  /** The first step of the path. */
  name: string;
  place: Place;
}

const INTERPOLATION = /(?<!\\)\$\{ *(([\p{L}_][\p{L}\p{N}_]*)(?:\.[\p{L}\p{N}_]+)*) *\}/gu;
/** A line that is indented by four spaces after an empty one, and the indented lines below it. */
const INDENTED_CODE = /(?<=\n\r?\n)(?:(?: {4}|\t).*[\r\n]*)+/g;

const interpolations = proseScanner("${", (prose, place): Interpolation[] => {
  const text = withoutCode(prose).replace(INDENTED_CODE, (code) => " ".repeat(code.length));
  return Array.from(text.matchAll(INTERPOLATION), ({ 0: whole, 1: path = "", 2: name = "", index: start }) => ({
    path,
    name,
    place: place.within({ start, end: start + whole.length }),
  }));
});

/** A prompt that fills in its variables the right way is quoting code, and a name in capitals is a shell's. */
export function dollarBracesIn(prompt: LinkedPrompt): Interpolation[] {
  const { declared, uses, read } = prompt.state;
  const hasVariables = prompt.variables.length > 0 || read.size > 0;
  return interpolations(prompt).filter(({ name }) =>
    declared.has(name) ? !uses.byVariable.has(name) && !read.has(name) : !hasVariables && !/^[A-Z\d_]+$/.test(name),
  );
}

const checkPrompt: PromptCheck = (prompt, { report }) => {
  for (const { path, place } of dollarBracesIn(prompt)) report(variableDollarBraces(place, { path }));
};

export const variableDollarBracesRule: Rule = { warning: variableDollarBraces, checkPrompt };
