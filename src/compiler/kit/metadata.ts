import type { CompilationInfo, CostEstimate, PromptMetadata, PromptSpec, TestedModel } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { toRfc3339 } from "../project/timestamp.js";
import { type Clock, timeOf } from "./pack-compiler.js";

/** One run of a prompt. */
export interface TestResultSummary {
  success: boolean;
  /** In US dollars. */
  cost: number;
  latencyMs: number;
  tokens: number;
}

export interface CostInfo {
  inputCostUsd: number;
  outputCostUsd: number;
}

export interface MetadataOptions {
  /** What dates the records. The default is the system's clock. */
  clock?: Clock;
}

const now = ({ clock }: MetadataOptions): string => toRfc3339(clock ? timeOf(clock) : new Date());
const today = (options: MetadataOptions): string => now(options).slice(0, 10);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const ascending = (values: number[]): number[] => values.toSorted((a, b) => a - b);

function costEstimate(costs: number[]): CostEstimate {
  if (!costs.every(Number.isFinite)) throw new TypeError("Each cost, inputCostUsd and outputCostUsd must be a number.");
  const sorted = ascending(costs);
  return { min_cost_usd: sorted[0], max_cost_usd: sorted.at(-1), avg_cost_usd: mean(costs) };
}

/** Tokens and milliseconds are whole numbers in the format. */
const averages = (results: TestResultSummary[]) => ({
  success_rate: mean(results.map(({ success }) => Number(success))),
  avg_tokens: Math.floor(mean(results.map(({ tokens }) => tokens))),
  avg_latency_ms: Math.floor(mean(results.map(({ latencyMs }) => latencyMs))),
});

/** An entry for a prompt's `tested_models`, or undefined if there are no results. */
export function aggregateTestResults(
  results: TestResultSummary[],
  provider: string,
  model: string,
  options: MetadataOptions = {},
): TestedModel | undefined {
  if (results.length === 0) return undefined;
  return {
    provider,
    model,
    date: today(options),
    ...averages(results),
    avg_cost: mean(results.map(({ cost }) => cost)),
  };
}

/** Fills in the metadata of a prompt's spec. The `build` methods give a result, and the others change the spec. */
export class MetadataBuilder {
  constructor(
    private readonly spec: PromptSpec,
    private readonly options: MetadataOptions = {},
  ) {}

  buildMetadata(domain: string, language: string, tags: string[], results: TestResultSummary[] = []): PromptMetadata {
    const metadata = { domain, language, tags: [...tags] };
    const slow = ascending(results.map(({ latencyMs }) => latencyMs))[Math.floor(results.length * 0.95)];
    if (slow === undefined) return metadata;
    const performance = { ...averages(results), p95_latency_ms: Math.floor(slow) };
    return { ...metadata, cost_estimate: costEstimate(results.map(({ cost }) => cost)), performance };
  }

  buildCompilationInfo(compilerVersion: string): CompilationInfo {
    return { compiled_with: compilerVersion, created_at: now(this.options), schema: "v1" };
  }

  addChangelogEntry(version: string, author: string, description: string): void {
    const entry = compact({ version, date: today(this.options), author: author || undefined, description });
    this.update({ changelog: [...(this.spec.metadata?.changelog ?? []), entry] });
  }

  setDomain(domain: string): void {
    this.update({ domain });
  }

  setLanguage(language: string): void {
    this.update({ language });
  }

  setTags(tags: string[]): void {
    this.update({ tags: [...tags] });
  }

  updateFromCostInfo(costs: CostInfo[]): void {
    if (costs.length === 0) return;
    this.update({ cost_estimate: costEstimate(costs.map((cost) => cost.inputCostUsd + cost.outputCostUsd)) });
  }

  /** A sentence for each of the domain, the language and the tags that is not filled in. */
  validateMetadata(): string[] {
    const { metadata } = this.spec;
    if (!metadata) return ["The prompt has no metadata."];
    const fields = ["domain", "language", "tags"] as const;
    return fields.flatMap((field) => (metadata[field]?.length ? [] : `metadata.${field} is not set.`));
  }

  private update(fields: PromptMetadata): void {
    this.spec.metadata = { ...this.spec.metadata, ...fields };
  }
}
