import { sectionVariables } from "../../../sections/state.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import type { LinkedPrompt } from "../../link/index.js";
import type { PromptCheck, Rule } from "../check.js";
import { withoutCode } from "../prose.js";
import { proseScanner } from "../scan-text.js";

const variableSingleBraces = defineWarning<{ name: string; isWholeFile?: boolean }>("variable-single-braces", {
  about: "Single braces hold a declared variable's name, or a name in a text file that has no variables.",
  message: ({ name }) => `The model will see {${name}} as it is, not the variable's value.`,
  hint: ({ name, isWholeFile }) =>
    `Write {{${name}}}${isWholeFile ? ", or add front matter with template_format: f-string" : ""}.`,
});

/** A name in braces that is not part of escaped double braces, a shell's `${name}` or LaTeX's `\text{name}`. */
const BRACED = /\{(?<![{$\\]\{|\\\w{1,20}\{)([\p{L}_][\p{L}\p{N}_-]*)(?:\.\w+)*\}/u;

const bracedNames = proseScanner(BRACED, (prose, place) => {
  const outsideCode = withoutCode(prose);
  return Array.from(prose.matchAll(new RegExp(BRACED, "gu")), ({ 0: whole, 1: name = "", index: start }) => ({
    name,
    place: place.within({ start, end: start + whole.length }),
    isInPath: prose[start - 1] === "/",
    isInCode: outsideCode[start] !== "{",
  }));
});

export function singleBracesIn(prompt: LinkedPrompt): { name: string; place: Place }[] {
  const { source, variants, state } = prompt;
  if (state.declared.size === 0 || [source, ...variants].some(({ spec }) => spec.template_format === "f-string"))
    return [];
  const ofSections = sectionVariables(source.spec.sections);
  // A prompt that does fill in `id` elsewhere is describing a route when it says `/orders/{id}`.
  return bracedNames(prompt).filter(
    ({ name, isInPath }) =>
      state.declared.has(name) && !ofSections.includes(name) && !(isInPath && state.uses.byVariable.has(name)),
  );
}

/** A text file with no variable at all, and a `{name}` outside code, was most likely written for Python. */
function firstPythonField(prompt: LinkedPrompt): { name: string; place: Place } | undefined {
  const { body, spec } = prompt.source;
  if (!body || spec.template_format || prompt.variables.length > 0 || prompt.state.read.size > 0) return;
  return bracedNames(prompt).find(
    ({ name, isInPath, isInCode }) => !isInPath && !isInCode && spec.system_template?.includes(`{${name}}`),
  );
}

/** `{name}` is Python's habit, and here it is plain text. */
const checkPrompt: PromptCheck = (prompt, { report }) => {
  for (const { name, place } of singleBracesIn(prompt)) report(variableSingleBraces(place, { name }));
  const field = firstPythonField(prompt);
  if (field) report(variableSingleBraces(field.place, { name: field.name, isWholeFile: true }));
};

export const variableSingleBracesRule: Rule = { warning: variableSingleBraces, checkPrompt };
