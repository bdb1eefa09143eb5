import { setImmediate as nextTurn } from "node:timers/promises";
import { CompileError } from "../../compiler/index.js";
import type { EntryTrial } from "../../compiler/service.js";
import { AnswerCache } from "../../evaluate/tests/answer-cache.js";
import { compareVersions } from "../../evaluate/tests/compare.js";
import { runTests } from "../../evaluate/tests/runner.js";
import {
  hasFailed,
  type Prices,
  type RunnerOptions,
  type TestCase,
  type TestedModel,
  type TestResult,
} from "../../evaluate/tests/types.js";
import { invalid } from "../../hub/errors.js";
import { list, OBJECT, optional } from "../../hub/shape.js";
import { LINE } from "../../hub/store/input.js";
import { extensionOf } from "../../runtime/pack.js";
import type { Values } from "../../runtime/values.js";
import type { Case, CellResult, Review, Subject, Survey, TestEvent } from "../api.js";
import { emitted } from "./emitted.js";
import { draftCases, hubPrompt } from "./from-hub.js";
import { providerNamed, type Surroundings } from "./models.js";
import type { ProjectState } from "./project.js";

const MOST_MODELS = 10;

const caseOf = ({ name, test }: TestCase): Case => ({ name, test });

const cellOf = ({ exchanges, ...result }: TestResult): CellResult => ({
  ...result,
  isReused: exchanges.length > 0 && exchanges.every(({ isReused }) => isReused),
});

async function reviewOf(id: string, { preview, testCases }: EntryTrial, signal: AbortSignal): Promise<Review> {
  try {
    const cases = await testCases({ renderOnly: true });
    const results = await runTests(cases, { renderOnly: true, signal });
    const promptHash = preview.pack && extensionOf(preview.pack)?.integrity;
    return { id, diagnostics: preview.diagnostics, cases: cases.map(caseOf), results: results.map(cellOf), promptHash };
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return { id, diagnostics: [...preview.diagnostics, ...error.diagnostics], cases: [], results: [] };
  }
}

/** Checks a prompt, or each prompt that uses a fragment or a tool. It asks no model, and runs no test's own function. */
export async function* review(state: ProjectState, subject: Subject, signal: AbortSignal): AsyncGenerator<Review> {
  const trialOf = state.trials(subject);
  const item = state.items().find(({ id }) => id === subject.id);
  if (item?.kind === "prompt") yield await reviewOf(item.id, trialOf(item.id), signal);
  for (const id of item?.usedBy.filter((user) => user.startsWith("prompt:")) ?? []) {
    // A fragment may have a thousand users, and the next keystroke must not wait for them.
    await nextTurn();
    if (signal.aborted) return;
    const found = await reviewOf(id, trialOf(id), signal);
    const results = found.results.filter(hasFailed);
    if (found.diagnostics.length + results.length > 0) yield { ...found, cases: [], results };
  }
}

/** Tests the text of every prompt that has tests. */
export async function* survey(
  state: ProjectState,
  { ids, ...unsaved }: Survey,
  signal: AbortSignal,
): AsyncGenerator<Review> {
  const tested = [...state.snapshot.entries()].filter(([, entry]) => entry.kind === "prompt" && entry.spec.tests);
  const trialOf = state.trials(unsaved);
  for (const [id] of tested) {
    await nextTurn();
    if (signal.aborted) return;
    const found = await reviewOf(id, trialOf(id), signal);
    const results = found.results.filter(hasFailed);
    if (ids.includes(id)) yield { ...found, results };
    else if (results.length > 0) yield { ...found, cases: [], results };
  }
}

function projectCases(
  state: ProjectState,
  subject: Subject,
  onWarning: (warning: string) => void,
): Promise<TestCase[]> {
  const { preview, testCases } = state.trials(subject)(subject.id);
  if (!preview.pack && preview.diagnostics.length > 0) throw new CompileError(preview.diagnostics);
  return testCases({ onWarning });
}

const isPrices = (given: unknown): given is Prices =>
  Array.isArray(given) && given.length === 2 && given.every(Number.isFinite);

const modelsOf = (given: unknown): TestedModel[] =>
  list(OBJECT, MOST_MODELS)
    .check(given, "models")
    .map(({ provider, model, prices }) => ({
      provider: LINE.check(provider, "provider"),
      model: optional(LINE).check(model, "model"),
      prices: isPrices(prices) ? prices : undefined,
    }));

/** Runs tests against models. As in `promptpack test --watch`, the runs share their answers. */
export class TestRuns {
  private cache = new AnswerCache();

  constructor(private readonly surroundings: Surroundings) {}

  run(state: ProjectState, subject: Subject, input: Values, signal: AbortSignal): AsyncGenerator<TestEvent> {
    return emitted(async (emit) => {
      const draft = optional(OBJECT).check(input.draft, "draft");
      const all = draft ? draftCases(draft) : await projectCases(state, subject, (warning) => emit({ warning }));
      const first = typeof input.only === "number" ? input.only : 0;
      const cases = input.only === undefined ? all : all.slice(first, first + 1);
      if (cases.length === 0) throw invalid("There is no such test to run.");
      emit({ cases: all.map(caseOf) });

      if (input.isFresh) this.cache = new AnswerCache();
      const models = modelsOf(input.models);
      const { providers, lastCommit } = this.surroundings;
      const options: RunnerOptions = {
        models,
        cache: this.cache,
        signal,
        connect: (name, settings) =>
          providerNamed(name ?? settings.provider ?? models[0]?.provider, providers, (retry) => emit({ retry })),
        onUnsupported: ({ message }) => emit({ warning: message }),
        // A comparison runs the cases, and then the same cases on the old version.
        onResult: (result) =>
          emit({
            result: { ...cellOf(result), caseIndex: first + (result.caseIndex % cases.length) },
            isOld: result.caseIndex >= cases.length,
          }),
      };
      if (input.compares) {
        const published = input.older === undefined ? undefined : hubPrompt(input.older).registry;
        const older = draft ? () => published : await lastCommit(subject.env);
        const { comparison } = await compareVersions(cases, older, { ...options, asksUnchanged: true });
        if (!signal.aborted) emit({ done: true, comparison });
      } else {
        await runTests(cases, options);
        if (!signal.aborted) emit({ done: true });
      }
    });
  }
}
