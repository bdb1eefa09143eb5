import { computed, effect, signal } from "@preact/signals";
import type { HubDiagnostic } from "../../../client/api.js";
import { hasFailed } from "../../../evaluate/tests/types.js";
import { messageOf } from "../../../runtime/error.js";
import { extensionOf } from "../../../runtime/pack.js";
import type { Case, CellResult, Review } from "../../api.js";
import type { Workspace } from "../workspace.js";
import { type Answer, answer } from "./compiled.js";
import { type TestRun, testRun } from "./playground.js";
import { item, openedKey, workspace } from "./session.js";

/** A pause in typing, so that no test holds up the preview. */
const PAUSE_MS = 200;

interface Reviews {
  key: string;
  all: Review[];
  failure?: string;
}

const latest = signal<Reviews>();

/** What the server last found in the open prompt, or in the prompts that use the open fragment or tool. */
export const reviews = computed(() => (latest.value?.key === openedKey.value ? latest.value : undefined));

export const ownReview = computed(() => reviews.value?.all.find(({ id }) => id === item.value?.id));

/** Whether the compiler's word is all there is so far. */
export const isReviewPending = computed(() => !reviews.value && !answer.value?.isStale);

const identityOf = ({ code, file, line, column, message }: HubDiagnostic): string =>
  JSON.stringify([code, file, line, column, message]);

/** The open item's problems, then those of its tables of cases and of the prompts that use it. */
export const allDiagnostics = computed(() => {
  const own = answer.value?.diagnostics ?? [];
  // The review is older than the last keystroke, so of the open files it adds only what is new in kind.
  const isKnown = ({ code, file }: HubDiagnostic): boolean => own.some((one) => one.code === code && one.file === file);
  const others = answer.value?.isStale ? [] : (reviews.value?.all.flatMap(({ diagnostics }) => diagnostics) ?? []);
  const added = new Map(others.filter((one) => !isKnown(one)).map((one) => [identityOf(one), one]));
  return [...own, ...added.values()];
});

/** Names the compiled prompt, so that results can be known to be of an older text. */
export const promptHash = computed(() => {
  const pack = answer.value?.compiled?.pack;
  return pack && extensionOf(pack)?.integrity;
});

/** Each test that fails: on its text, or in the last run against models if neither it nor the prompt has changed since. */
export function failingIn(review: Review, run: TestRun | undefined, hash: string | undefined): CellResult[] {
  const asked =
    run && run.promptHash === hash
      ? run.results.filter(({ caseIndex }) => isSameCase(run.cases[caseIndex], review.cases[caseIndex]))
      : [];
  const failing = [...asked, ...review.results].filter(hasFailed);
  return [...new Map(failing.map((result) => [result.caseIndex, result])).values()];
}

/** Those of the open prompt, or of the prompts that use the open fragment or tool. */
export const failingTests = computed<(CellResult & { id: string })[]>(() =>
  (reviews.value?.all ?? []).flatMap((review) => {
    const run = review === ownReview.value ? testRun.value : undefined;
    return failingIn(review, run, promptHash.value).map((result) => ({ ...result, id: review.id }));
  }),
);

export const isSameCase = (first: Case | undefined, second: Case | undefined): boolean =>
  JSON.stringify(first) === JSON.stringify(second);

async function review(home: Workspace, { subject, key, compiled }: Answer, stop: AbortSignal): Promise<void> {
  const all: Review[] = [];
  let failure: string | undefined;
  try {
    for await (const line of home.review(subject, stop, compiled?.pack)) {
      if ("failure" in line) failure = line.failure.detail;
      else all.push(line);
    }
  } catch (error) {
    failure = messageOf(error);
  }
  if (!stop.aborted) latest.value = { key, all, failure };
}

/** Reviews after each compile without an error, for as long as the page lives. */
export function startReviews(): void {
  effect(() => {
    const home = workspace.value;
    const last = answer.value;
    if (!home || !last || last.failure || last.diagnostics.some(({ severity }) => severity === "error")) return;
    const stop = new AbortController();
    const timer = setTimeout(() => void review(home, last, stop.signal), PAUSE_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  });
}
