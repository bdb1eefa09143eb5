import { canonicalJson } from "../../../runtime/integrity.js";
import { sha256Hex } from "../../../support/sha256.js";
import type { TestCase } from "../../tests/types.js";

export interface Parts {
  /** Examples come from these, and the rewriter sees their failures. */
  learning: TestCase[];
  /** These rank the candidates. No candidate is made from them. */
  choosing: TestCase[];
  /** Only the original and the winner meet these, once the search is over. */
  heldOut: TestCase[];
}

/** With fewer, the held-out part could hardly tell any gain from noise. */
export const FEWEST_CASES = 15;
const LEARNING_SHARE = 0.25;
const HELD_OUT_SHARE = 0.4;

/**
 * The cases by their question, in an order that the file's order and the prompt do not change. Cases that ask the same
 * stay together, or an example could give away a held-out answer.
 */
export function distinctCases(cases: TestCase[]): TestCase[][] {
  const groups = new Map<string, TestCase[]>();
  for (const one of cases) {
    const { input, vars, state, history } = one.test;
    const question = canonicalJson(JSON.parse(JSON.stringify({ input, vars, state, history })));
    const hash = sha256Hex(question.normalize("NFC").toLowerCase());
    groups.set(hash, [...(groups.get(hash) ?? []), one]);
  }
  return [...groups.keys()].sort().map((hash) => groups.get(hash) ?? []);
}

/** Takes about `most` cases. The parts are cut first, so a case is in the same part whatever the budget. */
export function partsOf(groups: TestCase[][], most: number): Parts {
  const share = Math.min(1, most / groups.length);
  const learningEnd = Math.round(groups.length * LEARNING_SHARE);
  const choosingEnd = Math.round(groups.length * (1 - HELD_OUT_SHARE));
  const part = (start: number, end: number): TestCase[] =>
    groups.slice(start, start + Math.round((end - start) * share)).flat();
  return {
    learning: part(0, learningEnd),
    choosing: part(learningEnd, choosingEnd),
    heldOut: part(choosingEnd, groups.length),
  };
}
