import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { PromptPackError } from "../../runtime/error.js";
import { AnswerCache } from "./answer-cache.js";
import { Asker, type RunContext } from "./asker.js";
import { checkCase } from "./check-case.js";
import { errorOutcome, type Outcome } from "./check-text.js";
import { NotYet, Throttle } from "./throttle.js";
import type { RunnerOptions, TestCase, TestedModel, TestResult } from "./types.js";

interface Cell extends Pick<TestResult, "caseIndex" | "modelIndex" | "repeat"> {
  testCase: TestCase;
  model: TestedModel;
}

const DEFAULT_CONCURRENCY = 4;
/** Cached answers need no I/O, so without a break now and then no signal or timer would be heard. */
const CELLS_BETWEEN_BREAKS = 64;

function cellsOf(cases: TestCase[], { models = [{}], repeat = 1, renderOnly }: RunnerOptions): Cell[] {
  return cases.flatMap((testCase, caseIndex) => {
    const { test, fault } = testCase;
    const asksModel = test.response !== undefined && !renderOnly && !fault;
    const chosen = asksModel && test.model === undefined ? models : models.slice(0, 1);
    const repeats = Array.from({ length: asksModel ? repeat : 1 }, (_, index) => index + 1);
    return chosen.flatMap((model, modelIndex) =>
      repeats.map((repeat) => ({ testCase, model, caseIndex, modelIndex, repeat })),
    );
  });
}

/** Gives undefined if the run was stopped first. */
async function outcomeOf(
  cell: Cell,
  asker: Asker,
  context: RunContext,
  stop: AbortSignal,
): Promise<Outcome | undefined> {
  while (!stop.aborted) {
    try {
      asker.exchanges = [];
      return await checkCase(cell.testCase, cell.model, asker, context);
    } catch (error) {
      if (stop.aborted) break;
      if (error instanceof PromptPackError) return errorOutcome(error);
      if (!(error instanceof NotYet)) throw error;
      // It rejects only when the run is stopped, which ends the loop.
      await sleep(Math.ceil(error.waitMs), undefined, { signal: stop }).catch(() => {});
    }
  }
  return undefined;
}

async function runCell(cell: Cell, context: RunContext, stop: AbortSignal): Promise<TestResult | undefined> {
  const { testCase, caseIndex, modelIndex, repeat } = cell;
  const start = performance.now();
  const asker = new Asker(context, repeat);
  const outcome = await outcomeOf(cell, asker, context, stop);
  if (!outcome) return undefined;
  const { taskType: prompt, name } = testCase;
  const durationMs = Math.round(performance.now() - start);
  return { prompt, name, caseIndex, modelIndex, repeat, ...outcome, durationMs, exchanges: asker.exchanges };
}

/**
 * Puts each case to each model. The results are ordered by case, model and repeat, whichever ends first.
 * A run that is stopped gives the results that it has, and does not throw.
 *
 * @example
 * const cache = new AnswerCache();
 * const options = { models: [{ model: "small" }, { model: "large" }], connect: () => provider, cache };
 * const before = await runTests(cases, options);
 * const after = await runTests(cases.map((one) => ({ ...one, registry: edited })), options); // Asks only what differs.
 */
export async function runTests(cases: TestCase[], options: RunnerOptions = {}): Promise<TestResult[]> {
  const throttles = new Map<string, Throttle>();
  const throttleFor = (provider: string): Throttle => {
    const throttle = throttles.get(provider) ?? new Throttle(options.requestsPerMinute);
    throttles.set(provider, throttle);
    return throttle;
  };
  const broken = new AbortController();
  const signal = AbortSignal.any([broken.signal, options.signal ?? []].flat());
  const stop = AbortSignal.any([signal, options.windDown ?? []].flat());
  setMaxListeners(0, signal, stop);
  const context = { ...options, cache: options.cache ?? new AnswerCache(), throttleFor, signal };

  const cells = cellsOf(cases, options);
  const results = new Array<TestResult | undefined>(cells.length);
  const queue = cells.entries();
  let done = 0;
  const work = async (): Promise<void> => {
    let own = 0;
    for (const [index, cell] of queue) {
      const result = await runCell(cell, context, stop);
      if (!result) return;
      results[index] = result;
      done++;
      options.onResult?.(result, { done, total: cells.length });
      if (++own % CELLS_BETWEEN_BREAKS === 0) await nextTurn();
    }
  };
  const workers = Math.min(options.concurrency ?? DEFAULT_CONCURRENCY, cells.length);
  await Promise.all(Array.from({ length: workers }, work)).catch((error: unknown) => {
    broken.abort(error);
    throw error;
  });
  return results.filter((result) => result !== undefined);
}
