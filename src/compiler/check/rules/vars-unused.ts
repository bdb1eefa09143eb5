import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { ProjectCheck, Rule } from "../check.js";

const varsUnused = defineWarning<{ name: string; names: string[] }>("vars-unused", {
  about: "A value in `vars` or `--var` belongs to no prompt.",
  message: ({ name }) => `No prompt has the variable ${quote(name)}, which is fixed for this build.`,
  hint: ({ name, names }) => suggest(name, names, "Remove it from vars."),
});

/** A misspelled name fixes nothing, and callers would be asked for the value after all. */
const checkProject: ProjectCheck = ({ config, placeOf, prompts, sources }, report) => {
  if (!config.vars || sources.isIncomplete) return;
  const names = new Set(
    prompts.flatMap(({ state, variables }) => [
      ...state.declared.keys(),
      ...state.read.keys(),
      ...state.fragments.fixedSelectors.keys(),
      ...variables.map(({ value }) => value.name),
    ]),
  );
  for (const name of Object.keys(config.vars)) {
    if (!names.has(name)) report(varsUnused(placeOf("vars").key(name), { name, names: [...names] }));
  }
};

export const varsUnusedRule: Rule = { warning: varsUnused, checkProject };
