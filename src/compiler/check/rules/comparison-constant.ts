import { convert } from "../../../runtime/variables.js";
import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const comparisonConstant = defineWarning<{ name: string; value: unknown; type?: string; choices?: unknown[] }>(
  "comparison-constant",
  {
    about: "`eq` or `ne` compares a declared variable with a value that it can never have.",
    message: ({ name, value, type }) =>
      `${quote(name)} ${type ? `is of type ${type}, so it ` : ""}is never ${quote(value)}.`,
    hint: ({ value, choices }) =>
      choices
        ? suggest(String(value), choices.map(String))
        : "Declare another type for it, or compare it with a value of its own.",
  },
);

/** A value has its variable's type by the time `eq` sees it, and is one of its choices. */
const checkPrompt: PromptCheck = ({ variables }, { report }) => {
  for (const { value: variable, uses } of variables) {
    const { name, type, inferred, fixed, validation } = variable;
    for (const { comparedWith: value, place } of inferred || fixed ? [] : uses) {
      // Comparing with "" or null asks whether an optional value was given.
      if (value == null || value === "") continue;
      const choices = validation?.enum;
      if (convert(value, type) !== value) report(comparisonConstant(place, { name, value, type }));
      else if (choices && !choices.includes(value)) report(comparisonConstant(place, { name, value, choices }));
    }
  }
};

export const comparisonConstantRule: Rule = { warning: comparisonConstant, checkPrompt };
