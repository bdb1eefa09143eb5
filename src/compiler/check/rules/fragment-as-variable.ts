import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const fragmentAsVariable = defineWarning<{ name: string }>("fragment-as-variable", {
  about: "A tag names a fragment that the prompt does not list, so it is read as a variable.",
  message: ({ name }) => `${quote(name)} is read as a variable here, but a fragment has that name.`,
  hint: ({ name }) => `Write {{> ${name}}} to insert the fragment, or declare the variable.`,
});

/** `{{rules}}` for `{{> rules}}` would ask every caller for the fragment's text. */
const checkPrompt: PromptCheck = ({ source, variables }, { library, report }) => {
  for (const { value, declaration, uses } of variables) {
    // Inside the fragment of that name, the tag can only mean a variable.
    const use = declaration ? undefined : uses.find(({ isBare }) => isBare);
    const [fragment] = use ? library.fragmentsNamed(value.name, source.place.source.file) : [];
    if (use && fragment && fragment.body.source !== use.place.source) report(fragmentAsVariable(use.place, value));
  }
};

export const fragmentAsVariableRule: Rule = { warning: fragmentAsVariable, checkPrompt };
