import type { Registry } from "../../runtime/registry.js";
import { AnswerCache } from "./answer-cache.js";
import { NotRecorded } from "./asker.js";
import { type Comparison, comparisonOf, isNotRecorded } from "./comparison.js";
import { GatedCache } from "./gated-cache.js";
import { runTests } from "./runner.js";
import type { RunnerOptions, TestCase, TestResult } from "./types.js";
import { findUnchanged } from "./unchanged.js";

export interface CompareOptions extends RunnerOptions {
  /** Also asks, once, for the requests that both versions share. The pass rates then cover every case. */
  asksUnchanged?: boolean;
  /** Runs the cases in place of `runTests`. */
  run?: typeof runTests;
}

export interface ComparedRun {
  comparison: Comparison;
  /** The new version's. An unchanged case whose answer the cache lacks has none. */
  results: TestResult[];
  /** The old version's, with the same `caseIndex`. */
  oldResults: TestResult[];
}

/**
 * Runs the same cases on two versions of their prompts. A model is asked only about the cases that the versions treat
 * differently, and only for what the cache lacks. `olderOf` gives nothing for a case whose prompt is new.
 *
 * @example
 * const { comparison } = await compareVersions(cases, () => lastCommit, { models, connect: () => provider });
 * comparison.models[0]?.paired?.verdict; // "better", "worse" or "noise"
 */
export async function compareVersions(
  cases: TestCase[],
  olderOf: (testCase: TestCase) => Registry | undefined,
  { asksUnchanged, run = runTests, ...options }: CompareOptions = {},
): Promise<ComparedRun> {
  const registries = cases.map((one) => {
    const registry = olderOf(one);
    return registry && Object.hasOwn(registry.pack.prompts, one.taskType) ? registry : undefined;
  });
  const oldCases = cases.map((one, index): TestCase => {
    const registry = registries[index];
    return registry ? { ...one, registry } : { ...one, fault: "The prompt is new." };
  });
  const unchanged = await findUnchanged(cases, oldCases, options);
  const cache = new GatedCache(options.cache ?? new AnswerCache(), {
    beforePaying(key) {
      if (!asksUnchanged && unchanged.hasRequest(key)) throw new NotRecorded();
    },
  });

  // One run for both, so that they share a rate limit and a count of progress.
  const both = await run([...cases, ...oldCases], { ...options, cache });
  const news = both.filter(({ caseIndex }) => caseIndex < cases.length);
  const olds = both
    .slice(news.length)
    .map((result) => ({ ...result, caseIndex: result.caseIndex - cases.length }))
    .filter(({ caseIndex }) => registries[caseIndex]);
  const isUnasked = (result: TestResult): boolean =>
    !asksUnchanged && unchanged.hasCell(result) && isNotRecorded(result);
  const results = news.filter((result) => !isUnasked(result));
  const oldResults = olds.filter((result) => !isUnasked(result));
  const comparison = comparisonOf({
    cases,
    models: options.models,
    renderOnly: options.renderOnly,
    results: news,
    oldResults: olds,
    unchanged,
    isUnasked,
  });
  return { comparison, results, oldResults };
}
