import { Hydrator } from "../../engine/hydrator.js";
import { PromptPackError } from "../../runtime/error.js";
import { textFailures } from "./assertions.js";
import type { TestCase, TestedModel, TestResult } from "./types.js";

/* The part of a test that asks no model. It needs nothing of Node, so the studio also runs it in a browser. */

export type Outcome = Pick<TestResult, "status" | "failures" | "warnings" | "isProviderFault" | "run">;

export const errorOutcome = ({ code, message }: PromptPackError): Outcome => ({
  status: "error",
  failures: [message],
  warnings: [],
  isProviderFault: code.startsWith("provider-"),
});

/** Renders one case, and holds the text against what the test expects of it. */
export function checkText({ registry, taskType, test, fault }: TestCase, tested: TestedModel) {
  if (fault) throw new PromptPackError("evaluation-invalid", fault);
  const { route, seed = 0, response } = test;
  const state = { ...test.state, vars: { ...test.state?.vars, ...test.vars } };
  // A model that is chosen for a run must not change what a test of text alone sees.
  const options = { route, seed, model: test.model ?? (response && tested.model) };
  const hydrator = new Hydrator(registry, taskType);
  const text = hydrator.hydrate(state, options);
  const failures = textFailures("prompt", text, test.prompt);
  const status = failures.length > 0 ? "failed" : response ? "skipped" : "passed";
  const outcome: Outcome = { status, failures, warnings: [] };
  return { state, options, hydrator, text, outcome };
}
