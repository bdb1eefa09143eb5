import { nearest, quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { mentionsOf } from "../mentions.js";
import { dollarBracesIn } from "./variable-dollar-braces.js";
import { singleBracesIn } from "./variable-single-braces.js";

const variableUnused = defineWarning<{ name: string }>("variable-unused", {
  about: "A prompt declares a variable that none of its templates reads.",
  message: ({ name }) => `Nothing reads the variable ${quote(name)}.`,
  hint: ({ name }) => `Use {{${name}}} in the prompt, or remove the declaration.`,
});

/** Callers would supply a value that the model never sees. */
const checkPrompt: PromptCheck = (prompt, { library, report }) => {
  const { state, variables } = prompt;
  const unread = variables.filter(
    ({ declaration, uses, isPlaceholder }) => declaration && uses.length === 0 && !isPlaceholder,
  );
  if (unread.length === 0 || state.uses.readsAll) return;
  const { names } = mentionsOf(prompt, library);
  // Braces of other languages and misspellings have warnings of their own, which say more.
  for (const { value, declaration } of variables)
    if (!declaration) names.add(nearest(value.name, state.declared.keys()) ?? value.name);
  for (const { name } of [...singleBracesIn(prompt), ...dollarBracesIn(prompt)]) names.add(name);
  for (const { value, place } of unread) if (!names.has(value.name)) report(variableUnused(place.at("name"), value));
};

export const variableUnusedRule: Rule = { warning: variableUnused, checkPrompt };
