import { PromptPackError } from "../../runtime/error.js";
import { type EvaluationCriteria, getDefaultCriteria } from "./criteria.js";

export interface EvaluationResult {
  prompt: string;
  response: string;
  /** By criterion, to four decimals. */
  scores: Record<string, number>;
  weightedScore: number;
  details: { criteriaCount: number; totalWeight: number };
}

export interface Comparison {
  /** In the order of the responses, with long texts cut short. */
  results: EvaluationResult[];
  /** Best first. Ties keep their order. */
  ranking: { index: number; weightedScore: number }[];
  bestIndex: number | null;
  statistics: { mean: number; stdev: number; min: number; max: number };
}

export type Pair = readonly [prompt: string, response: string];

const invalid = (message: string): PromptPackError => new PromptPackError("evaluation-invalid", message);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** To four decimals. An exact tie, which only an odd number of 32nds is, goes to the even digit. */
function rounded(value: number): number {
  const isTie = Math.abs(value * 32) % 2 === 1;
  return isTie ? (2 * Math.round((value * 1e4) / 2)) / 1e4 : Number(value.toFixed(4));
}

function checked(criteria: EvaluationCriteria[]): EvaluationCriteria[] {
  criteria.forEach(({ name, weight, scorer }, index) => {
    if (typeof scorer !== "function") throw invalid(`The criterion "${name}" needs a function as its scorer.`);
    if (criteria.findIndex((other) => other.name === name) < index) throw invalid(`Two criteria are named "${name}".`);
    if (!(weight >= 0 && weight < Infinity)) throw invalid(`The weight of "${name}" must be a number, 0 or more.`);
  });
  return [...criteria];
}

function resultOf([prompt, response]: Pair, criteria: EvaluationCriteria[], raw: unknown[]): EvaluationResult {
  const scored = criteria.map(({ name, weight }, index) => {
    const value = raw[index];
    if (typeof value !== "number" || Number.isNaN(value))
      throw invalid(`The criterion "${name}" gave ${value}, which is no score.`);
    return { name, weight, score: Math.min(1, Math.max(0, value)) };
  });
  const totalWeight = sum(criteria.map(({ weight }) => weight));
  return {
    prompt,
    response,
    scores: Object.fromEntries(scored.map(({ name, score }) => [name, rounded(score)])),
    weightedScore: totalWeight > 0 ? rounded(sum(scored.map(({ score, weight }) => score * weight)) / totalWeight) : 0,
    details: { criteriaCount: criteria.length, totalWeight: rounded(totalWeight) },
  };
}

const shortened = (text: string): string => ([...text].length > 200 ? `${[...text].slice(0, 200).join("")}...` : text);

export function comparisonOf(full: EvaluationResult[]): Comparison {
  const results = full.map((result) => ({
    ...result,
    prompt: shortened(result.prompt),
    response: shortened(result.response),
  }));
  const ranking = results
    .map(({ weightedScore }, index) => ({ index, weightedScore }))
    .sort((a, b) => b.weightedScore - a.weightedScore);
  const scores = ranking.map(({ weightedScore }) => weightedScore);
  const mean = sum(scores) / Math.max(1, scores.length);
  const stdev = Math.sqrt(sum(scores.map((score) => (score - mean) ** 2)) / Math.max(1, scores.length - 1));
  const statistics = { mean: rounded(mean), stdev: rounded(stdev), min: scores.at(-1) ?? 0, max: scores[0] ?? 0 };
  return { results, ranking, bestIndex: ranking[0]?.index ?? null, statistics };
}

/**
 * Scores answers by weighted criteria. The default ones measure form, not truth.
 *
 * @example
 * const { weightedScore, scores } = new PromptEvaluator().evaluate("What is the capital of France?", "Paris.");
 */
export class PromptEvaluator {
  private list: EvaluationCriteria[];

  constructor(criteria: EvaluationCriteria[] = getDefaultCriteria()) {
    this.list = checked(criteria);
  }

  get criteria(): EvaluationCriteria[] {
    return [...this.list];
  }

  criteriaNames(): string[] {
    return this.list.map(({ name }) => name).sort();
  }

  addCriteria(criterion: EvaluationCriteria): void {
    this.list = checked([...this.list, criterion]);
  }

  /** Says whether there was one of that name. */
  removeCriteria(name: string): boolean {
    const count = this.list.length;
    this.list = this.list.filter((criterion) => criterion.name !== name);
    return this.list.length < count;
  }

  evaluate(prompt: string, response: string, criteria = this.list): EvaluationResult {
    const raw = checked(criteria).map(({ name, scorer }) => {
      const score = scorer(prompt, response);
      if (!(score instanceof Promise)) return score;
      // The caller gets the error below instead, and a failure here must not end the process.
      score.catch(() => {});
      throw invalid(
        `The criterion "${name}" gives a promise. Use evaluateAsync, evaluateBatchAsync or compareResponsesAsync.`,
      );
    });
    return resultOf([prompt, response], criteria, raw);
  }

  evaluateBatch(pairs: readonly Pair[]): EvaluationResult[] {
    return pairs.map(([prompt, response]) => this.evaluate(prompt, response));
  }

  compareResponses(prompt: string, responses: readonly string[]): Comparison {
    return comparisonOf(responses.map((response) => this.evaluate(prompt, response)));
  }

  async evaluateAsync(prompt: string, response: string, criteria = this.list): Promise<EvaluationResult> {
    return resultOf(
      [prompt, response],
      criteria,
      await Promise.all(checked(criteria).map(({ scorer }) => scorer(prompt, response))),
    );
  }

  /** One pair at a time, so that a judging model gets no flood of requests. */
  async evaluateBatchAsync(pairs: readonly Pair[]): Promise<EvaluationResult[]> {
    const results: EvaluationResult[] = [];
    for (const [prompt, response] of pairs) results.push(await this.evaluateAsync(prompt, response));
    return results;
  }

  async compareResponsesAsync(prompt: string, responses: readonly string[]): Promise<Comparison> {
    return comparisonOf(await this.evaluateBatchAsync(responses.map((response) => [prompt, response])));
  }
}
