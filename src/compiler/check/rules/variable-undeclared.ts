import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { WORKFLOW_VARIABLE } from "../../link/variables.js";
import type { PromptCheck, Rule } from "../check.js";

const variableUndeclared = defineWarning<{ name: string; names: string[]; field: string }>("variable-undeclared", {
  about: "A prompt that declares variables uses one that it does not declare.",
  message: ({ name }) => `The variable ${quote(name)} is not declared.`,
  hint: ({ name, names, field }) => suggest(name, names, `Add it under ${field}, so that its type is checked.`),
});

/** Once a prompt declares variables, a name that is not among them is most likely a slip. */
const checkPrompt: PromptCheck = ({ source, variables, state }, { report }) => {
  const names = [...state.declared.keys(), ...state.fragments.listed.keys()];
  if (state.declared.size === 0) return;
  const field = source.chat ? "inputs" : source.syntax === "dotprompt" ? "input.schema" : "variables";
  for (const { value, place, declaration, isPlaceholder } of variables) {
    if (declaration || isPlaceholder || value.fixed || value.name === WORKFLOW_VARIABLE) continue;
    // dotprompt's context, such as `@auth`, is no part of the input that a prompt declares.
    if (!value.name.startsWith("@")) report(variableUndeclared(place, { name: value.name, names, field }));
  }
};

export const variableUndeclaredRule: Rule = { warning: variableUndeclared, checkPrompt };
