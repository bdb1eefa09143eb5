import { sectionVariables } from "../../../sections/state.js";
import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const testVariableUnknown = defineWarning<{ name: string; names: string[] }>("test-variable-unknown", {
  about: "A test gives a value that its prompt does not take.",
  message: ({ name }) => `The prompt takes no variable ${quote(name)}, so this value is ignored.`,
  hint: ({ name, names }) => suggest(name, names, "Remove it."),
});

/** The value would be ignored, and the test could pass without trying what it means to. */
const checkPrompt: PromptCheck = ({ source: { spec, place }, variables, state }, { report }) => {
  // A block of another environment, or `@root`, may read any name.
  if (!spec.tests || state.hasEnvironments || state.uses.readsAll) return;
  const ofSections = sectionVariables(spec.sections);
  const names = [...variables.map(({ value }) => value.name), ...state.fixed.keys(), ...ofSections];
  for (const [index, { vars = {} }] of spec.tests.entries()) {
    for (const name of Object.keys(vars)) {
      if (!names.includes(name)) report(testVariableUnknown(place.key("tests", index, "vars", name), { name, names }));
    }
  }
};

export const testVariableUnknownRule: Rule = { warning: testVariableUnknown, checkPrompt };
