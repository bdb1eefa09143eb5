import { Engine } from "../../engine/engine.js";
import { runValidators } from "../../engine/validators/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { PromptEvaluator } from "../score/evaluator.js";
import type { Asker, RunContext } from "./asker.js";
import { formFailures, limitFailures, textFailures } from "./assertions.js";
import { checkText, errorOutcome, type Outcome } from "./check-text.js";
import { costOf } from "./cost.js";
import { jsonFailures } from "./json-assertions.js";
import { judgedFailures } from "./judges.js";
import { ownCheckFailures } from "./own-checks.js";
import { runPackEvals } from "./pack-evals.js";
import { callFailures, callsOf, scriptedTools } from "./tool-calls.js";
import type { ModelRun, TestCase, TestedModel } from "./types.js";

/** Renders one case, asks one model, and holds both against all that the test expects. */
export async function checkCase(
  testCase: TestCase,
  tested: TestedModel,
  asker: Asker,
  { renderOnly, onUnsupported, signal }: RunContext,
): Promise<Outcome> {
  const { registry, taskType, test, handlers } = testCase;
  const { input, history, response: expected } = test;
  const { state, options, hydrator, text, outcome } = checkText(testCase, tested);
  if (!expected || renderOnly) return outcome;

  const { failures } = outcome;
  const settings = hydrator.settings(options);
  const provider = asker.provider("answer", tested.provider, settings);
  const engine = new Engine(registry, { prompt: taskType, provider, validators: handlers, onUnsupported });
  const turns = history && [...history, ...(input === undefined ? [] : [{ role: "user", content: input }])];
  const script = scriptedTools(test.tool_results);
  const result = await engine.run(state, { ...options, input: turns ?? input, execute: script.execute, signal });

  const asked = [text, ...(history ?? []).map((turn) => JSON.stringify(turn)), ...(input === undefined ? [] : [input])];
  const question = asked.join("\n\n");
  const evaluation = new PromptEvaluator().evaluate(question, result.text);
  const calls = callsOf(result);
  const run: ModelRun = {
    provider: asker.exchanges[0]?.provider ?? provider.name,
    model: settings.model,
    text: result.text,
    toolCalls: calls.length > 0 ? calls : undefined,
    usage: result.usage,
    timing: result.timing,
    cost: costOf(result.usage, settings.model === (tested.model ?? settings.model) ? tested.prices : undefined),
    weightedScore: evaluation.weightedScore,
  };
  const answered = { question, text: result.text, calls };
  const evals = await runPackEvals(testCase, result.text, calls);
  try {
    const judged = await judgedFailures(expected, answered, { asker, tested, settings, signal });
    const verdicts = await runValidators(expected.validators ?? [], result.text, { handlers });
    const context = { vars: state.vars, input, row: testCase.row ?? {}, output: result.output, toolCalls: calls };
    failures.push(
      ...(result.accepted ? [] : [`The response was rejected: ${result.reason}`]),
      ...textFailures("response", result.text, expected),
      ...jsonFailures(result.text, expected),
      ...verdicts.flatMap(({ ok, reason }) => (ok ? [] : `The response fails ${reason}`)),
      ...script.failures,
      ...callFailures(result, expected.calls_tools),
      ...limitFailures(run, expected),
      ...formFailures(evaluation, expected),
      ...evals.failures,
      ...(await ownCheckFailures(testCase.checks, result.text, context)),
      ...judged,
    );
  } catch (error) {
    // The answer is still worth showing, and its tokens worth counting.
    if (!(error instanceof PromptPackError)) throw error;
    return { ...errorOutcome(error), warnings: evals.warnings, run };
  }
  return { status: failures.length > 0 ? "failed" : "passed", failures, warnings: evals.warnings, run };
}
