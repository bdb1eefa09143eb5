import { mean } from "../../tests/paired.js";
import type { Candidate } from "./types.js";

/** Best first. Of equals, the earlier wins, so the original stays unless it is beaten. */
export const ranked = (pool: Candidate[]): Candidate[] =>
  pool.toSorted((first, second) => mean(second.scores) - mean(first.scores));

const covers = (first: Candidate, second: Candidate): boolean =>
  first.scores.every((score, index) => score >= (second.scores[index] ?? 0));

/**
 * The candidates that no other matches on every case, best first. Building on each in turn, and not only on the best,
 * keeps a version that alone solves some cases.
 */
export function front(pool: Candidate[]): Candidate[] {
  const kept: Candidate[] = [];
  for (const candidate of ranked(pool)) if (!kept.some((other) => covers(other, candidate))) kept.push(candidate);
  return kept;
}
