import type { CaseSide, ComparedCase, Comparison, ModelComparison } from "../../evaluate/tests/comparison.js";
import type { PairedChange } from "../../evaluate/tests/paired.js";
import { plural, printable, quote } from "../../support/wording.js";
import { escapeMarkdown } from "../diff-report.js";
import { paint } from "../output.js";
import { dollars, percent } from "./report.js";

/** A comparison, with what the command makes of it. */
export interface Verdict {
  against: string;
  comparison: Comparison;
  /** How many requests were paid for. */
  asked: number;
  /** Why the run fails. It is empty if the run succeeds. */
  objections: string[];
}

export interface CaseList {
  heading: string;
  isBad: boolean;
  items: { title: string; details: string[] }[];
}

/** The most cases in a list. With it, the Markdown stays within the 65,536 characters of a comment on GitHub. */
const MOST_LISTED = 20;
const LONGEST_LINE = 160;

const signed = (figure: number, show: (size: number) => string): string =>
  `${figure < 0 ? "-" : "+"}${show(Math.abs(figure))}`;
const points = (share: number): string => signed(share * 100, (size) => size.toFixed(1));

export const changeText = ({ change, low, high }: PairedChange): string =>
  `${points(change)} points (95% interval ${points(low)} to ${points(high)})`;

const VERDICTS = {
  better: "Better, by more than noise.",
  worse: "Worse, by more than noise.",
  noise: "The change is within noise: these cases do not show that either version is better.",
};

function movement(old: number | undefined, next: number | undefined, show: (figure: number) => string): string[] {
  if (old === undefined || next === undefined) return [];
  const share = old > 0 ? `, ${signed((next / old - 1) * 100, (size) => size.toFixed(1))}%` : "";
  return [`${show(old)} to ${show(next)} (${signed(next - old, show)}${share})`];
}

/** A model's figures, each with its label. */
export function figuresOf(model: ModelComparison): { label: string; text: string }[] {
  const { cases, unchanged, unasked, fixed, broke, old, new: next, paired } = model;
  if (!paired) return [];
  const scope = unasked > 0 ? `, over the ${plural(cases - unasked, "case")} with an answer` : "";
  const labelled = (label: string, texts: string[]) => texts.map((text) => ({ label, text }));
  const counts = `${cases}: ${fixed} fixed, ${broke} broke, ${unchanged} with an unchanged request`;
  const rates = [old.passRate, next.passRate].flatMap((rate) => (rate === undefined ? [] : percent(rate)));
  const answered = [
    ...labelled("Pass rate", rates.length > 0 ? [rates.join(" to ")] : []),
    ...labelled("Tokens", movement(old.tokens, next.tokens, String)),
    ...labelled("Cost", movement(old.cost, next.cost, dollars)),
  ];
  return [
    { label: "Cases", text: unasked > 0 ? `${counts} (${unasked} not asked)` : counts },
    ...answered.map(({ label, text }) => ({ label, text: text + scope })),
    ...labelled("Change", unchanged === cases ? [] : [changeText(paired)]),
    { label: "Verdict", text: unchanged === cases ? "No request changed." : VERDICTS[paired.verdict] },
  ];
}

const answerOf = (label: string, side: CaseSide | undefined): string[] =>
  side?.text === undefined ? [] : [`${label}: ${quote(side.text)}`];

export const isFailing = (one: ComparedCase): boolean => one.new.passed < one.new.runs;

/** The lists that have a case. */
export function listsOf({ models, fixed, broke, added, incomparable, errors }: Comparison): CaseList[] {
  const titleOf = ({ prompt, name, model, old, new: next }: ComparedCase): string => {
    const passes = old && next.runs > 1 ? ` (${old.passed}/${old.runs} to ${next.passed}/${next.runs})` : "";
    return `${prompt}: ${name}${model && models.length > 1 ? ` [${model}]` : ""}${passes}`;
  };
  const reasons = (one: ComparedCase): string[] => one.new.failures.slice(0, 1);
  const answers = (one: ComparedCase): string[] => [...answerOf("Old", one.old), ...answerOf("New", one.new)];
  const oldReasons = ({ old }: ComparedCase): string[] => old?.failures.slice(0, 1).map((text) => `Old: ${text}`) ?? [];
  const list = (heading: string, isBad: boolean, cases: ComparedCase[], detailsOf: typeof reasons): CaseList => ({
    heading,
    isBad,
    items: cases.map((one) => ({ title: titleOf(one), details: detailsOf(one) })),
  });
  return [
    list("Fixed", false, fixed, () => []),
    list("Broke", true, broke, (one) => [...reasons(one), ...answers(one)]),
    list("Failing, of a new prompt", true, added.filter(isFailing), reasons),
    list("Not runnable on the old version", false, incomparable, (one) => [...oldReasons(one), ...reasons(one)]),
    list("Errors", true, errors, (one) => [...reasons(one), ...oldReasons(one)]),
  ].filter(({ items }) => items.length > 0);
}

export function closingLines({ against, comparison, asked, objections }: Verdict): string[] {
  const { fixed, broke, stillFailing, added } = comparison;
  const news = added.length > 0 ? `, ${added.length} of a new prompt` : "";
  const tally = `Against ${against}: ${fixed.length} fixed, ${broke.length} broke, ${stillFailing.length} still failing${news}.`;
  return [`${tally} ${plural(asked, "request")} went to a model.`, ...objections];
}

const rest = ({ items }: CaseList): string[] =>
  items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more, which --json and --html list`] : [];

export const figureLines = (model: ModelComparison): string[] =>
  figuresOf(model).map(({ label, text }) => `  ${label.padEnd(9)}  ${text}`);

export function comparisonText(verdict: Verdict): string {
  const lists = listsOf(verdict.comparison).flatMap((list) => [
    paint(list.isBad ? "error" : "strong", `${list.heading} (${list.items.length})`),
    ...list.items
      .slice(0, MOST_LISTED)
      .flatMap(({ title, details }) => [`  ${title}`, ...details.map((detail) => `    ${detail}`)].map(printable)),
    ...rest(list).map((line) => `  ${line}`),
    "",
  ]);
  const models = verdict.comparison.models.flatMap((model) =>
    model.paired ? [paint("strong", printable(model.model)), ...figureLines(model), ""] : [],
  );
  return `${[...lists, ...models, ...closingLines(verdict).map(printable)].join("\n")}\n`;
}

/** Only in code does GitHub leave an address, a mention or an issue's number alone. */
function code(text: string): string {
  const line = printable(text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text);
  const ticks = "`".repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${ticks} ${line} ${ticks}`;
}

export function comparisonMarkdown(verdict: Verdict): string {
  const models = verdict.comparison.models.flatMap((model) => {
    const rows = figuresOf(model).map(({ label, text }) => `| ${label} | ${escapeMarkdown(text)} |`);
    return rows.length > 0 ? [`| Model | ${escapeMarkdown(printable(model.model))} |`, "|---|---|", ...rows, ""] : [];
  });
  const lists = listsOf(verdict.comparison).flatMap((list) => [
    `### ${list.heading} (${list.items.length})`,
    "",
    ...list.items
      .slice(0, MOST_LISTED)
      .flatMap(({ title, details }) => [`- ${code(title)}`, ...details.map((detail) => `  - ${code(detail)}`)]),
    ...rest(list).map((line) => `- ${line}`),
    "",
  ]);
  const closing = closingLines(verdict).flatMap((line) => [escapeMarkdown(printable(line)), ""]);
  return ["## Prompt tests", "", ...closing, ...models, ...lists].join("\n");
}
