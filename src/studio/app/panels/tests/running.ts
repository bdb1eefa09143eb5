import { batch, computed, signal } from "@preact/signals";
import type { RetryWait } from "../../../../engine/providers/retries.js";
import type { TestedModel } from "../../../../evaluate/tests/types.js";
import { messageOf } from "../../../../runtime/error.js";
import type { Case, CellResult, TestEvent, TestRequest } from "../../../api.js";
import { stream } from "../../api.js";
import { HubWorkspace } from "../../hub-workspace.js";
import { answer, compiled, recompile, subject } from "../../state/compiled.js";
import { model, setInputs } from "../../state/inputs.js";
import { notify } from "../../state/notices.js";
import { changeRuns, runsOf, type TestRun, testRun } from "../../state/playground.js";
import { isSameCase, ownReview, promptHash } from "../../state/reviews.js";
import { hasModels, openedKey, tab, workspace } from "../../state/session.js";
import { showRun, startRun } from "../generate/conversation.js";
import { checkModels, lanes, modelOf, pricesOf, providerOf } from "../generate/lanes.js";
import { threadOf } from "../generate/turns.js";

interface Running {
  key: string;
  /** The one case that runs. */
  only?: number;
  retry?: RetryWait;
  stop(): void;
}

const all = signal<Running[]>([]);

/** The run that the open item is waiting for. */
export const running = computed(() => all.value.find(({ key }) => key === openedKey.value));

export const wantsComparison = signal(false);
export const wantsFreshAnswers = signal(false);

/** What a comparison is with. */
export const baseline = computed(() => (workspace.value?.hasNamespaces ? "the latest version" : "the last commit"));

/** The lanes' models, each once. */
export const testedModels = computed(() => {
  const models = lanes.value.map(
    (lane): TestedModel => ({ provider: providerOf(lane), model: modelOf(lane), prices: pricesOf(modelOf(lane)) }),
  );
  return [...new Map(models.map((one) => [`${one.provider}:${one.model}`, one])).values()];
});

/** A run of one case leaves the others' results, if they are of the same prompt and models. */
function startingFrom(earlier: TestRun | undefined, only: number | undefined): TestRun {
  const empty = {
    promptHash: promptHash.value,
    models: testedModels.value,
    cases: [],
    results: [],
    oldResults: [],
    warnings: [],
  };
  const isAlike =
    earlier?.promptHash === empty.promptHash && JSON.stringify(earlier?.models) === JSON.stringify(empty.models);
  if (!earlier || only === undefined || !isAlike) return empty;
  const isOther = ({ caseIndex }: CellResult): boolean => caseIndex !== only;
  return {
    ...empty,
    cases: earlier.cases,
    results: earlier.results.filter(isOther),
    oldResults: earlier.oldResults.filter(isOther),
  };
}

function after(run: TestRun, event: TestEvent): TestRun {
  if ("cases" in event) {
    const isKept = ({ caseIndex }: CellResult): boolean => isSameCase(run.cases[caseIndex], event.cases[caseIndex]);
    return {
      ...run,
      cases: event.cases,
      results: run.results.filter(isKept),
      oldResults: run.oldResults.filter(isKept),
    };
  }
  if ("result" in event)
    return event.isOld
      ? { ...run, oldResults: [...run.oldResults, event.result] }
      : { ...run, results: [...run.results, event.result] };
  if ("warning" in event) return { ...run, warnings: [...new Set([...run.warnings, event.warning])] };
  if ("failure" in event) return { ...run, failure: event.failure.detail };
  return "done" in event ? { ...run, comparison: event.comparison } : run;
}

/** The server does not know a hub's draft, or the version that it is compared with. */
async function hubPart(request: TestRequest): Promise<Pick<TestRequest, "draft" | "older">> {
  const home = workspace.value;
  const pack = compiled.value?.pack;
  if (!(home instanceof HubWorkspace) || !pack) return {};
  const draft = { ...home.sourcesOf(request), pack };
  const isCompared = request.compares && (await home.latestOf(request.id));
  return { draft, older: isCompared ? (await home.hub.pull(request.id, { env: request.env })).pack : undefined };
}

/** Runs all of the open prompt's tests against the lanes' models, or only one. */
export async function runTests(only?: number): Promise<void> {
  await recompile();
  const cases = ownReview.value?.cases ?? [];
  const needsModel = cases.some(({ test }, index) => (only ?? index) === index && test.response && !test.model);
  if (!hasModels.value || !subject.value || running.value || answer.value?.isStale || (needsModel && !checkModels()))
    return;
  const key = openedKey.value;
  const controller = new AbortController();
  const request = {
    ...subject.value,
    models: testedModels.value,
    only,
    compares: wantsComparison.value,
    isFresh: wantsFreshAnswers.value,
  };
  const take = (event: TestEvent): void => {
    const { tests } = runsOf(key);
    if (tests) changeRuns(key, { tests: after(tests, event) });
    all.value = all.value.map((one) =>
      one.key === key ? { ...one, retry: "retry" in event ? event.retry : undefined } : one,
    );
  };
  changeRuns(key, { tests: startingFrom(testRun.value, only) });
  const fromHub = hubPart(request);
  all.value = [...all.value, { key, only, stop: () => controller.abort() }];
  try {
    let hasEnded = false;
    for await (const event of stream("test", { ...request, ...(await fromHub) }, controller.signal)) {
      hasEnded ||= "done" in event || "failure" in event;
      batch(() => take(event));
    }
    if (!hasEnded) throw new Error("The run broke off before its end.");
  } catch (error) {
    if (!controller.signal.aborted) take({ failure: { code: "failed", detail: messageOf(error) } });
  } finally {
    all.value = all.value.filter((one) => one.key !== key);
  }
}

/** Puts a case's values into the form, and its history into a new conversation. */
export function loadCase({ name, test }: Case): void {
  const { state, vars, route, seed = 0, input = "", history } = test;
  batch(() => {
    setInputs({ state: { ...state, vars: { ...state?.vars, ...vars } }, unreadable: {}, route, seed, input });
    if (test.model !== undefined) model.value = test.model;
    if (history) startRun([threadOf(history)]);
    else showRun();
    tab.value = test.response && hasModels.value ? "Generate" : "Preview";
  });
  notify(`Loaded "${name}"`);
}
