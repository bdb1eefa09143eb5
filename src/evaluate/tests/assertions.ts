import type { PromptTest, TextAssertions } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { toRegExp } from "../../runtime/variables.js";
import type { EvaluationResult } from "../score/evaluator.js";
import type { ModelRun } from "./types.js";

const each = (value: string | string[] | undefined): string[] => [value ?? []].flat();
const quoted = (text: string): string => JSON.stringify(text);

/** A sentence for each assertion that the text breaks. */
export function textFailures(subject: "prompt" | "response", text: string, expected: TextAssertions = {}): string[] {
  const { contains, not_contains, matches, equals } = expected;
  // A model and a spreadsheet may spell one accented letter in two ways.
  const plain = (given: string): string => (subject === "response" ? given.normalize("NFC") : given);
  const whole = plain(text);
  return [
    ...each(contains).flatMap((part) => (whole.includes(plain(part)) ? [] : `The ${subject} lacks ${quoted(part)}.`)),
    ...each(not_contains).flatMap((part) =>
      whole.includes(plain(part)) ? `The ${subject} contains ${quoted(part)}.` : [],
    ),
    ...each(matches).flatMap((pattern) =>
      toRegExp(pattern).test(text) ? [] : `The ${subject} does not match /${pattern}/.`,
    ),
    ...(equals === undefined || plain(equals) === whole
      ? []
      : [`The ${subject} is ${quoted(text)}, not ${quoted(equals)}.`]),
  ];
}

export const scoreFailure = (name: string, score: number, least: number | undefined): string[] =>
  least === undefined || score >= least ? [] : [`The ${name} score is ${score}, below ${least}.`];

export function formFailures(
  { scores, weightedScore }: EvaluationResult,
  expected: NonNullable<PromptTest["response"]>,
): string[] {
  return [
    ...scoreFailure("weighted", weightedScore, expected.min_score),
    ...Object.entries(expected.min_scores ?? {}).flatMap(([name, least]) =>
      scoreFailure(name, scores[name] ?? 0, least),
    ),
  ];
}

/** A limit whose figure is unknown is an error, because it could never fail. */
export function limitFailures(
  { usage, cost, timing }: ModelRun,
  expected: NonNullable<PromptTest["response"]>,
): string[] {
  const noUsage = "the provider counted no tokens";
  const limits = [
    { field: "max_total_tokens", figure: usage?.total_tokens, unit: "tokens in all", lack: noUsage },
    { field: "max_output_tokens", figure: usage?.completion_tokens, unit: "output tokens", lack: noUsage },
    { field: "max_cost", figure: cost, unit: "dollars", lack: usage ? "no --price is given for the model" : noUsage },
    { field: "max_latency_ms", figure: timing?.total_ms, unit: "ms", lack: "no model was asked" },
  ] as const;
  return limits.flatMap(({ field, figure, unit, lack }) => {
    const most = expected[field];
    if (most === undefined) return [];
    if (figure === undefined) throw new PromptPackError("evaluation-invalid", `${field} cannot be checked: ${lack}.`);
    return figure <= most ? [] : `The response took ${Number(figure.toPrecision(6))} ${unit}, more than ${most}.`;
  });
}
