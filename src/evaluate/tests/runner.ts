import { Engine } from "../../engine/engine.js";
import { Hydrator, type Settings } from "../../engine/hydrator.js";
import type { Provider, ProviderContext, ProviderResponse } from "../../engine/providers/provider.js";
import { runValidators } from "../../engine/validators/index.js";
import type { PromptTest } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import type { Registry } from "../../runtime/registry.js";
import { PromptEvaluator } from "../score/evaluator.js";
import { judgeCriteria } from "../score/judge.js";
import { formFailures, scoreFailure, textFailures } from "./assertions.js";
import { judgeFailures } from "./judges.js";

export interface TestCase {
  registry: Registry;
  taskType: string;
  name: string;
  test: PromptTest;
}

/** What a model did with one test. */
export interface ModelRun extends Pick<ProviderResponse, "text" | "usage" | "timing"> {
  provider: string | undefined;
  model: string | undefined;
  /** Of form, not of truth. */
  weightedScore: number;
}

export interface TestResult {
  prompt: string;
  name: string;
  /** `skipped` passed on its rendered text, and its response was not asked for. `error` could not be run. */
  status: "passed" | "failed" | "error" | "skipped";
  failures: string[];
  durationMs: number;
  run?: ModelRun;
}

export interface RunnerOptions extends ProviderContext {
  /** Without this, only rendered text is tested. */
  providerFor?(testCase: TestCase, settings: Settings): Provider;
  /** For the tests that name no model. */
  model?: string;
  concurrency: number;
  onResult?(result: TestResult): void;
}

const DEFAULT_RUBRIC_SCORE = 0.7;

type Outcome = Pick<TestResult, "failures" | "run"> & { isPartial?: boolean };

async function check(
  testCase: TestCase,
  { providerFor, model: fallback, onUnsupported }: RunnerOptions,
): Promise<Outcome> {
  const { registry, taskType, test } = testCase;
  const { route, seed = 0, input, response: expected } = test;
  const state = { ...test.state, vars: { ...test.state?.vars, ...test.vars } };
  // A model that is chosen for a run must not change what a test of text alone sees.
  const options = { route, seed, model: test.model ?? (expected && fallback) };
  const hydrator = new Hydrator(registry, taskType);
  const text = hydrator.hydrate(state, options);
  const failures = textFailures("prompt", text, test.prompt);
  if (!expected || !providerFor) return { failures, isPartial: expected !== undefined };

  const settings = hydrator.settings(options);
  const provider = providerFor(testCase, settings);
  const result = await new Engine(registry, { prompt: taskType, provider, onUnsupported }).run(state, {
    ...options,
    input,
  });
  const asked = input === undefined ? text : `${text}\n\n${input}`;
  const evaluation = new PromptEvaluator().evaluate(asked, result.text);
  const called = (result.toolCalls ?? []).map(({ name }) => name);
  failures.push(
    ...(result.accepted ? [] : [`The response was rejected: ${result.reason}`]),
    ...textFailures("response", result.text, expected),
    ...(await runValidators(expected.validators ?? [], result.text)).flatMap(({ ok, reason }) =>
      ok ? [] : `The response fails ${reason}`,
    ),
    ...(expected.calls_tools ?? []).flatMap((name) =>
      called.includes(name) ? [] : `The response does not call ${name}.`,
    ),
    ...formFailures(evaluation, expected),
  );
  if (expected.rubric) {
    const score = await judgeCriteria({ rubric: expected.rubric, provider, model: settings.model }).scorer(
      asked,
      result.text,
    );
    failures.push(...scoreFailure("rubric", score, expected.min_rubric_score ?? DEFAULT_RUBRIC_SCORE));
  }
  for (const judge of expected.judges ?? [])
    failures.push(...(await judgeFailures(judge, result.text, provider, fallback ?? judge.model ?? settings.model)));
  const { usage, timing } = result;
  return {
    failures,
    run: {
      provider: provider.name,
      model: settings.model,
      text: result.text,
      usage,
      timing,
      weightedScore: evaluation.weightedScore,
    },
  };
}

async function runOne(testCase: TestCase, options: RunnerOptions): Promise<TestResult> {
  const start = performance.now();
  const resultOf = (status: TestResult["status"], failures: string[], run?: ModelRun): TestResult => ({
    prompt: testCase.taskType,
    name: testCase.name,
    status,
    failures,
    durationMs: Math.round(performance.now() - start),
    run,
  });
  try {
    const { failures, run, isPartial } = await check(testCase, options);
    return resultOf(failures.length > 0 ? "failed" : isPartial ? "skipped" : "passed", failures, run);
  } catch (error) {
    if (error instanceof PromptPackError) return resultOf("error", [error.message]);
    throw error;
  }
}

/** The results are in the order of the cases, whichever ends first. */
export async function runTests(cases: TestCase[], options: RunnerOptions): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const queue = cases.entries();
  const work = async (): Promise<void> => {
    for (const [index, testCase] of queue) {
      const result = await runOne(testCase, options);
      results[index] = result;
      options.onResult?.(result);
    }
  };
  await Promise.all(Array.from({ length: Math.min(options.concurrency, cases.length) }, work));
  return results;
}
