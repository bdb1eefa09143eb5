import { hasFailed, type TestCase, type TestResult } from "../../evaluate/tests/types.js";
import { plural, quote } from "../../support/wording.js";
import { UsageError } from "../command.js";
import { isOfMatrix, type ModelSummary, percent } from "./report.js";

/** From 0 to 1. */
export function readPassRate(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, digits, sign] = /^(\d*\.?\d+)(%?)$/.exec(text) ?? [];
  const rate = Number(sign ? `${digits}e-2` : digits);
  if (rate <= 1) return rate;
  throw new UsageError(`--min-pass-rate takes a share such as 0.9 or 90%, not ${quote(text)}.`);
}

/** Why a run misses `--min-pass-rate`. The rate excuses only wrong answers from the run's models. */
export function shortfalls(
  results: TestResult[],
  cases: TestCase[],
  summaries: ModelSummary[],
  least: number,
): string[] {
  const isUnexcused = (result: TestResult): boolean => {
    const testCase = cases[result.caseIndex];
    const isWrongAnswer = result.status === "failed" && result.run && testCase && isOfMatrix(testCase);
    return hasFailed(result) && !isWrongAnswer;
  };
  const unexcused = results.filter(isUnexcused).length;
  const lines = summaries.flatMap(({ model, passRate = 1 }) =>
    passRate < least ? `The pass rate of ${model}, ${percent(passRate)}, is below ${percent(least)}.` : [],
  );
  if (unexcused === 0) return lines;
  return [
    ...lines,
    `The pass rate does not excuse ${plural(unexcused, "test")} that could not be run, or that the run's models were not asked.`,
  ];
}
