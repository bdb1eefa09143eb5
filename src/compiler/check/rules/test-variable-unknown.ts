import { sectionVariables } from "../../../sections/state.js";
import { testVariableUnknown } from "../../diagnostics/catalogue/rules.js";
import type { PromptCheck } from "../check.js";

/** The value would be ignored, and the test could pass without trying what it means to. */
export const checkTestVariableUnknown: PromptCheck = ({ source: { spec, place }, variables, state }, { report }) => {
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
