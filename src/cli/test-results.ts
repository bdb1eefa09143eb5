import { aggregateTestResults, MetadataBuilder, type TestResultSummary } from "../compiler/index.js";
import type { ModelRun, TestResult } from "../evaluate/tests/types.js";
import type { PromptSpec } from "../format/index.js";
import { compact } from "../runtime/objects.js";

function summaryOf({ status }: TestResult, { usage, timing, cost = 0 }: ModelRun): TestResultSummary {
  const tokens = (usage?.prompt_tokens ?? 0) + (usage?.completion_tokens ?? 0);
  return { success: status === "passed", tokens, latencyMs: timing?.total_ms ?? 0, cost };
}

const tidy = <T>(figures: T): T =>
  JSON.parse(JSON.stringify(figures), (_key, value) =>
    typeof value === "number" ? Number(value.toPrecision(6)) : value,
  );

/** A spec with what its tests measured. Without prices, the cost is unknown and none is written. */
export function withResults(spec: PromptSpec, results: TestResult[]): PromptSpec {
  const runs = results.flatMap((result) =>
    result.run ? { ...result.run, summary: summaryOf(result, result.run) } : [],
  );
  const tested = [...(spec.tested_models ?? [])];
  const isPriced = ({ cost }: ModelRun): boolean => cost !== undefined;
  const oneOfEachModel = new Map(runs.map((run) => [JSON.stringify([run.provider, run.model]), run]));
  for (const { provider = "custom", model = "default" } of oneOfEachModel.values()) {
    const own = runs.filter((run) => (run.provider ?? "custom") === provider && (run.model ?? "default") === model);
    const entry = aggregateTestResults(
      own.map(({ summary }) => summary),
      provider,
      model,
    );
    const index = tested.findIndex((other) => other.provider === provider && other.model === model);
    if (entry)
      tested[index < 0 ? tested.length : index] = tidy(
        compact({ ...tested[index], ...entry, avg_cost: own.every(isPriced) ? entry.avg_cost : undefined }),
      );
  }
  const { performance, cost_estimate } = tidy(
    new MetadataBuilder(spec).buildMetadata(
      "",
      "",
      [],
      runs.map(({ summary }) => summary),
    ),
  );
  return {
    ...spec,
    tested_models: tested,
    metadata: { ...spec.metadata, performance, ...(runs.every(isPriced) && { cost_estimate }) },
  };
}
