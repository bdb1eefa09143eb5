import { byCell, type ComparedCase } from "../../../evaluate/tests/comparison.js";
import { summarize } from "../../../evaluate/tests/summary.js";
import { hasFailed, type TestCase, type TestedModel, type TestResult } from "../../../evaluate/tests/types.js";
import { cellId } from "../../../evaluate/tests/unchanged.js";
import { print } from "../../../runtime/values.js";
import { closingLines, figuresOf, type Verdict } from "../comparison-report.js";
import { dollars, isOfMatrix, modelSummaries, percent } from "../report.js";
import { cell } from "./cell.js";
import { chart, classOf, type Series } from "./chart.js";
import { type Content, excerpt, html, type Markup } from "./markup.js";
import { STYLE } from "./style.js";

export interface Report {
  cases: TestCase[];
  models: TestedModel[];
  results: TestResult[];
  /** Both are there if the run was compared with another version. */
  oldResults?: TestResult[];
  verdict?: Verdict;
}

interface Column extends Series {
  cells: Map<string, TestResult[]>;
}

const GENERATOR = html`<meta name="generator" content="promptpack test">`;
const LONGEST_VALUE = 200;

export const isHtmlReport = (text: string): boolean => text.slice(0, 200).includes(GENERATOR.source);

function columnsOf({ cases, models, results, oldResults }: Report): Column[] {
  const versions = oldResults ? [oldResults, results] : [results];
  const columns = versions.flatMap((own) => {
    const cells = byCell(own);
    const answered = own.filter(({ run, exchanges, caseIndex }) => {
      const testCase = cases[caseIndex];
      return run && exchanges.length > 0 && testCase && isOfMatrix(testCase);
    });
    return modelSummaries(own, cases, models).map((summary, index) => {
      const answers = answered.filter(({ modelIndex }) => modelIndex === index).length;
      return { ...summary, index, isOld: own === oldResults, answers, cells };
    });
  });
  return columns.sort((first, second) => first.index - second.index);
}

const heading = (series: Series): Markup =>
  html`<span class="key ${classOf(series)}">${series.index + 1}</span> ${series.model}${series.isOld && " (old)"}`;

function modelsTable(all: Series[]): Content {
  const known = (figure: number | undefined, show: (figure: number) => string): Markup =>
    html`<td>${figure === undefined ? "–" : show(figure)}</td>`;
  const rows = all
    .filter(({ passRate }) => passRate !== undefined)
    .map(
      (one) => html`<tr><th scope="row">${heading(one)}</th><td>${one.passed}/${one.passed + one.failed}</td>
${known(one.passRate, percent)}${known(one.tokens, (tokens) => tokens.toLocaleString("en-US"))}${known(one.cost, dollars)}
${known(one.medianLatencyMs, (ms) => `${Math.round(ms)} ms`)}</tr>`,
    );
  const names = ["Model", "Passed", "Rate", "Tokens", "Cost", "Median"].map((name) => html`<th>${name}</th>`);
  return rows.length > 0 && html`<table class="models"><thead><tr>${names}</tr></thead><tbody>${rows}</tbody></table>`;
}

const changes = ({ comparison }: Verdict): Content =>
  comparison.models.map((model) => {
    const figures = figuresOf(model).map(({ label, text }) => html`<dt>${label}</dt><dd>${text}</dd>`);
    return figures.length > 0 && html`<h2>${model.model}</h2><dl>${figures}</dl>`;
  });

function caseHeading({ taskType, name, test }: TestCase): Markup {
  const values = Object.entries({ input: test.input, ...test.vars }).filter(([, value]) => value !== undefined);
  const line = excerpt(values.map(([key, value]) => `${key}: ${print(value)}`).join(" · "), LONGEST_VALUE);
  return html`<th scope="row"><bdi>${taskType}: ${name}</bdi><div class="label">${line}</div></th>`;
}

function casesTable({ cases, verdict }: Report, columns: Column[]): Markup {
  const notesOf = (note: string, list: ComparedCase[] = []) => list.map((one) => [cellId(one), note] as const);
  const { fixed, broke } = verdict?.comparison ?? {};
  const notes = new Map([...notesOf("fixed", fixed), ...notesOf("broke", broke)]);
  const rows = cases.map((testCase, caseIndex) => {
    const cells = columns.map(({ index, isOld, cells: all }) => {
      const id = cellId({ caseIndex, modelIndex: index });
      const repeats = all.get(id);
      return { repeats, isFailing: !isOld && repeats?.some(hasFailed), note: isOld ? undefined : notes.get(id) };
    });
    const isFailing = cells.some((one) => one.isFailing);
    const isChanged = cells.some(({ note }) => note);
    const markup = html`<tr class="${isFailing && "failing"} ${isChanged && "changed"}">${caseHeading(testCase)}${cells.map(({ repeats, note }) => cell(repeats, note))}</tr>\n`;
    return { isFailing, isChanged, markup };
  });
  const choice = (id: string, label: string, count: number): Markup =>
    html`<label><input type="radio" name="show" id="${id}" ${id === "all" && "checked"}> ${label} (${count})</label>`;
  return html`<h2>Cases</h2><fieldset aria-label="Show">${choice("all", "All", rows.length)}
${choice("failures", "Failures", rows.filter(({ isFailing }) => isFailing).length)}
${verdict && choice("changes", "Fixed or broke", rows.filter(({ isChanged }) => isChanged).length)}</fieldset>
<table class="cases" style="--columns: ${columns.length + 1}"><thead><tr><th>Case</th>${columns.map((one) => html`<th>${heading(one)}</th>`)}</tr></thead>
<tbody>${rows.map(({ markup }) => markup)}</tbody></table>`;
}

/** One page that loads nothing and has no script, so it also works where a CI system forbids them. */
export function htmlReport(report: Report): string {
  const { results, verdict } = report;
  const columns = columnsOf(report);
  const { passed, failed, skipped } = summarize(results);
  const tally = `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">${GENERATOR}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Prompt tests: ${tally}</title>${STYLE}</head>
<body><main><h1>Prompt tests</h1>${[tally, ...(verdict ? closingLines(verdict) : [])].map((line) => html`<p>${line}</p>`)}
<div class="overview"><div>${modelsTable(columns)}${verdict && changes(verdict)}</div>${chart(columns)}</div>
${casesTable(report, columns)}</main></body></html>
`.source;
}
