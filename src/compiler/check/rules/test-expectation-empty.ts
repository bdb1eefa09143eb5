import type { PromptTest } from "../../../format/index.js";
import { emptyFieldsOf } from "../../data/shape.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { type Path, pathText } from "../../diagnostics/place.js";
import type { PromptCheck, Rule } from "../check.js";

const testExpectationEmpty = defineWarning<{ field: string }>("test-expectation-empty", {
  about:
    "An expectation has no value, as when YAML reads `contains: ## Rules` as a comment. `promptpack test` fails it.",
  message: ({ field }) => `${field} is empty, so it checks nothing.`,
  hint: () => "Give it a value, or remove it. Put text that starts with # in quotes.",
});

const SUBJECTS = ["prompt", "response"] as const;

/** The paths of the expectations that a test names and gives no value. */
export const emptyExpectations = (test: PromptTest): Path[] =>
  SUBJECTS.flatMap((subject): Path[] => {
    const expected = test[subject];
    if (!expected) return emptyFieldsOf(test).includes(subject) ? [[subject]] : [];
    return emptyFieldsOf(expected).map((field) => [subject, field]);
  });

const checkPrompt: PromptCheck = ({ source: { spec, place } }, { report }) => {
  for (const [index, test] of (spec.tests ?? []).entries()) {
    for (const path of emptyExpectations(test))
      report(testExpectationEmpty(place.key("tests", index, ...path), { field: pathText(path) }));
  }
};

export const testExpectationEmptyRule: Rule = { warning: testExpectationEmpty, checkPrompt };
