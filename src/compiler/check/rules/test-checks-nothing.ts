import type { PromptTest } from "../../../format/index.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { emptyExpectations } from "./test-expectation-empty.js";

const testChecksNothing = defineWarning<object>("test-checks-nothing", {
  about: "A test expects nothing of the rendered text or of the answer.",
  message: () => "This test expects nothing, so it passes whatever the prompt or the model says.",
  hint: () => "Add what must hold under prompt or response, as in response: { contains: refund }.",
});

/** These say how to check, and not what. */
const SETTINGS = ["judge_model", "min_rubric_score", "evals"];

const canFail = ([field, value]: [string, unknown]): boolean =>
  field.startsWith("equals") || (!SETTINGS.includes(field) && [value].flat().some((item) => item !== ""));

const expectsSomething = ({ prompt = {}, response = {} }: PromptTest): boolean =>
  [...Object.entries(prompt), ...Object.entries(response)].some(canFail);

const checkPrompt: PromptCheck = ({ source: { spec, place, sampleTests = 0 } }, { config, report }) => {
  if (!spec.tests) return;
  const checksAnswers = spec.validators ?? spec.output_schema ?? spec.output_policy ?? spec.evals ?? config.evals;
  for (const [index, test] of spec.tests.entries()) {
    if (index < sampleTests) continue;
    if (expectsSomething(test) || (test.response && checksAnswers) || emptyExpectations(test).length > 0) continue;
    report(testChecksNothing(place.at("tests", index), {}));
  }
};

export const testChecksNothingRule: Rule = { warning: testChecksNothing, checkPrompt };
