import { hasFailed, type TestResult } from "./types.js";

export interface Summary {
  passed: number;
  /** With those that could not be run. */
  failed: number;
  errors: number;
  skipped: number;
  /** From 0 to 1, of the results that were not skipped. */
  passRate?: number;
  /** Like the next two, absent unless every answer has the figure. No judge is counted. */
  tokens?: number;
  cost?: number;
  medianLatencyMs?: number;
}

const allKnown = (figures: (number | undefined)[]): number[] | undefined =>
  figures.length > 0 && figures.every((figure) => figure !== undefined) ? figures : undefined;

const sum = (figures: (number | undefined)[]): number | undefined =>
  allKnown(figures)?.reduce((total, figure) => total + figure, 0);

export function summarize(results: TestResult[]): Summary {
  const count = (status: TestResult["status"]): number => results.filter((result) => result.status === status).length;
  const passed = count("passed");
  const failed = results.filter(hasFailed).length;
  const runs = results.flatMap(({ run, exchanges }) => (run && exchanges.length > 0 ? run : []));
  const latencies = allKnown(runs.map(({ timing }) => timing?.total_ms))?.sort((a, b) => a - b);
  return {
    passed,
    failed,
    errors: count("error"),
    skipped: count("skipped"),
    passRate: passed + failed > 0 ? passed / (passed + failed) : undefined,
    tokens: sum(runs.map(({ usage }) => usage?.total_tokens)),
    cost: sum(runs.map(({ cost }) => cost)),
    medianLatencyMs: latencies?.[Math.floor(latencies.length / 2)],
  };
}
