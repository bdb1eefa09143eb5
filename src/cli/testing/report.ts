import { labelOf } from "../../evaluate/tests/models.js";
import { type Summary, summarize } from "../../evaluate/tests/summary.js";
import { hasFailed, type TestCase, type TestedModel, type TestResult } from "../../evaluate/tests/types.js";
import { plural, printable } from "../../support/wording.js";
import { paint, print, printLine, printProblem } from "../output.js";

export interface ModelSummary extends Summary {
  model: string;
}

const LABELS = { passed: "pass", skipped: "skip", failed: "FAIL", error: "ERROR" };
/** Past this many results, a list of the passes would bury the failures. */
const MOST_LISTED = 100;
const MOST_WARNINGS = 10;

/** Whether the case is put to each of the run's models. */
export const isOfMatrix = ({ test }: TestCase): boolean => test.response !== undefined && test.model === undefined;

function ofMatrix(results: TestResult[], cases: TestCase[]): TestResult[] {
  const indexes = new Set(cases.flatMap((testCase, index) => (isOfMatrix(testCase) ? index : [])));
  return results.filter(({ caseIndex }) => indexes.has(caseIndex));
}

/** The results, each with a name that tells it from its case's others. */
export function withCellNames(results: TestResult[], cases: TestCase[], models: TestedModel[]): TestResult[] {
  const matrix = new Set(models.length > 1 ? ofMatrix(results, cases) : []);
  const repeated = new Set(results.filter(({ repeat }) => repeat > 1).map(({ caseIndex }) => caseIndex));
  return results.map((result) => {
    const model = matrix.has(result) ? ` [${labelOf(models[result.modelIndex] ?? {}, models)}]` : "";
    return { ...result, name: `${result.name}${model}${repeated.has(result.caseIndex) ? ` #${result.repeat}` : ""}` };
  });
}

export function modelSummaries(results: TestResult[], cases: TestCase[], models: TestedModel[]): ModelSummary[] {
  const matrix = ofMatrix(results, cases);
  return models.map((model, index) => ({
    model: labelOf(model, models),
    ...summarize(matrix.filter(({ modelIndex }) => modelIndex === index)),
  }));
}

/** Rounded down, so that a run with a failure never shows 100%. */
export const percent = (rate: number): string => `${Math.floor(rate * 1000 + 1e-9) / 10}%`;
export const dollars = (cost: number): string =>
  `$${cost.toLocaleString("en-US", cost < 1 ? { maximumSignificantDigits: 3 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`;

function linesOf(result: TestResult): string {
  const { prompt, name, status, failures, run } = result;
  const calls = (run?.toolCalls ?? []).map((call) => `Call: ${call.name} ${JSON.stringify(call.arguments)}`);
  const details =
    run && hasFailed(result) ? [...failures, `Response: ${JSON.stringify(run.text)}`, ...calls] : failures;
  const label = hasFailed(result) ? paint("error", LABELS[status]) : LABELS[status];
  return `${label} ${[`${prompt}: ${name}`, ...details].map(printable).join("\n     ")}\n`;
}

export function printModels(summaries: ModelSummary[]): void {
  const known = (figure: number | undefined, show: (figure: number) => string): string =>
    figure === undefined ? "-" : show(figure);
  const rows = [
    ["model", "passed", "rate", "tokens", "cost", "median"],
    ...summaries.map(({ model, passed, failed, passRate, tokens, cost, medianLatencyMs }) => [
      model,
      `${passed}/${passed + failed}`,
      known(passRate, percent),
      known(tokens, String),
      known(cost, dollars),
      known(medianLatencyMs, (ms) => `${Math.round(ms)} ms`),
    ]),
  ];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    printLine(
      row.map((cell, column) => (column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column)))).join("  "),
    );
  printLine("");
}

/** `summaries` is empty if the run needs no table of models. */
export function printResults(results: TestResult[], summaries: ModelSummary[]): void {
  const listed = results.length > MOST_LISTED ? results.filter(hasFailed) : results;
  if (listed.length > 0) print(`${listed.map(linesOf).join("")}\n`);
  if (summaries.length > 0) printModels(summaries);
  const { passed, failed, skipped } = summarize(results);
  printLine(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`);
}

/** Each warning once, with the first test that has it. */
export function printWarnings(results: TestResult[]): void {
  const byText = new Map<string, { first: TestResult; others: number }>();
  for (const result of results) {
    for (const text of result.warnings) {
      const seen = byText.get(text);
      if (seen) seen.others++;
      else byText.set(text, { first: result, others: 0 });
    }
  }
  for (const [text, { first, others }] of [...byText].slice(0, MOST_WARNINGS))
    printProblem("warning", `${first.prompt}: ${first.name}${others > 0 ? ` and ${others} more` : ""}: ${text}`);
  if (byText.size > MOST_WARNINGS)
    printProblem("warning", `--json lists ${plural(byText.size - MOST_WARNINGS, "more warning")}.`);
}
