import type { ItemRuns, Run } from "./playground.js";

export const differs = (a: unknown, b: unknown): boolean => a !== b && JSON.stringify(a) !== JSON.stringify(b);

/** This tab's runs, with what another tab has changed from `before` to `after`. Each tab shows a run of its own. */
export function withTheirRuns(mine: ItemRuns, before: ItemRuns | undefined, after: ItemRuns): ItemRuns {
  const runIn = (side: ItemRuns | undefined, wanted: number): Run | undefined =>
    side?.runs.find(({ number }) => number === wanted);
  const numbers = new Set([...mine.runs, ...after.runs].map(({ number }) => number));
  const runs = [...numbers]
    .sort((a, b) => b - a)
    .flatMap((number) => runIn(differs(runIn(before, number), runIn(after, number)) ? after : mine, number) ?? []);
  return { ...mine, runs, tests: differs(before?.tests, after.tests) ? after.tests : mine.tests };
}
