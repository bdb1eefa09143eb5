import { aggregateTestResults, MetadataBuilder, type TestResultSummary } from "../compiler/index.js";
import type { ModelRun, TestResult } from "../evaluate/tests/runner.js";
import type { PromptSpec } from "../format/index.js";
import { compact } from "../runtime/objects.js";
import { UsageError } from "./command.js";

/** US dollars for a million tokens. */
export type Prices = [input: number, output: number];

export function readPrices(text: string | undefined): Prices | undefined {
  if (text === undefined) return;
  const [, input, output] = /^(\d*\.?\d+),(\d*\.?\d+)$/.exec(text) ?? [];
  if (output) return [Number(input), Number(output)];
  throw new UsageError(
    "--price takes two numbers.",
    "Give the dollars for a million input and output tokens, as in --price 2.5,10.",
  );
}

function summaryOf({ status }: TestResult, { usage, timing }: ModelRun, [input, output]: Prices): TestResultSummary {
  const asked = usage?.prompt_tokens ?? 0;
  const answered = usage?.completion_tokens ?? 0;
  return {
    success: status === "passed",
    tokens: asked + answered,
    latencyMs: timing?.total_ms ?? 0,
    cost: (asked * input + answered * output) / 1e6,
  };
}

const tidy = <T>(figures: T): T =>
  JSON.parse(JSON.stringify(figures), (_key, value) =>
    typeof value === "number" ? Number(value.toPrecision(6)) : value,
  );

/** A spec with what its tests measured. Without prices, the cost is unknown and none is written. */
export function withResults(spec: PromptSpec, results: TestResult[], prices: Prices | undefined): PromptSpec {
  const runs = results.flatMap((result) =>
    result.run ? { ...result.run, summary: summaryOf(result, result.run, prices ?? [0, 0]) } : [],
  );
  const tested = [...(spec.tested_models ?? [])];
  for (const { provider = "custom", model = "default" } of runs) {
    const own = runs.filter((run) => (run.provider ?? "custom") === provider && (run.model ?? "default") === model);
    const entry = aggregateTestResults(
      own.map(({ summary }) => summary),
      provider,
      model,
    );
    const index = tested.findIndex((other) => other.provider === provider && other.model === model);
    if (entry)
      tested[index < 0 ? tested.length : index] = tidy(
        compact({ ...tested[index], ...entry, avg_cost: prices && entry.avg_cost }),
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
    metadata: { ...spec.metadata, performance, ...(prices && { cost_estimate }) },
  };
}
