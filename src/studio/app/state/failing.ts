import { computed, effect, signal, untracked } from "@preact/signals";
import { hasFailed } from "../../../evaluate/tests/types.js";
import type { Review } from "../../api.js";
import { isUnreachable } from "../api.js";
import type { Workspace } from "../workspace.js";
import { env } from "./compiled.js";
import { edits } from "./documents.js";
import { report } from "./notices.js";
import { runsOf } from "./playground.js";
import { failingIn, failingTests, reviews } from "./reviews.js";
import { item, items, openedKey, revision, workspace } from "./session.js";

/** Long enough for the open item's own preview and review to come first. */
const PAUSE_MS = 500;

const surveyed = signal<{ home?: Workspace; all: Review[] }>({ all: [] });

const testRunOf = (id: string) => runsOf(`${workspace.value?.label}/${id}`).tests;

/** How many tests fail, by the prompt's id. Those of the open item, and of its users, follow the typing. */
export const failingCounts = computed(() => {
  const { home, all } = surveyed.value;
  const counts = new Map<string, number>();
  for (const review of home === workspace.value ? all : [])
    counts.set(review.id, failingIn(review, testRunOf(review.id), review.promptHash).length);
  if (reviews.value && item.value) {
    for (const id of [item.value.id, ...item.value.usedBy]) counts.delete(id);
    for (const { id } of failingTests.value) counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  return counts;
});

async function survey(home: Workspace, stop: AbortSignal): Promise<void> {
  const ids = items.value.map(({ id }) => id).filter((id) => testRunOf(id)?.results.some(hasFailed));
  const all: Review[] = [];
  for await (const line of home.survey?.({ edits: edits.value, env: env.value, ids }, stop) ?? []) {
    if ("failure" in line) throw new Error(`The list cannot show failing tests. ${line.failure.detail}`);
    all.push(line);
  }
  surveyed.value = { home, all };
}

/** Tests every prompt's text whenever the files change or another item is opened, for as long as the page lives. */
export function startSurveys(): void {
  effect(() => {
    const home = workspace.value;
    if (!home?.survey || revision.value === 0 || !openedKey.value) return;
    const stop = new AbortController();
    // The page tells of a server that is gone in its own place.
    const onFailure = (error: unknown): unknown => stop.signal.aborted || isUnreachable(error) || report(error);
    const timer = setTimeout(() => untracked(() => survey(home, stop.signal)).catch(onFailure), PAUSE_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  });
}
