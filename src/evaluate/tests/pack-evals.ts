import type { ToolCall } from "../../engine/providers/provider.js";
import { BUILT_IN_TYPES } from "../../engine/validators/built-in.js";
import { runValidators } from "../../engine/validators/index.js";
import type { PackEval } from "../../format/index.js";
import { extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import type { TestCase } from "./types.js";

interface Eval extends PackEval {
  /** It has a condition or a threshold, which only the host that it was written for can settle. */
  isConditional: boolean;
}

/** A prompt's eval replaces the pack's of the same id. */
function evalsOf({ registry: { pack }, taskType }: TestCase): Eval[] {
  const extension = extensionOf(pack);
  const owners = [
    { evals: pack.evals, extras: extension?.evals },
    { evals: own(pack.prompts, taskType)?.evals, extras: own(extension?.prompts, taskType)?.evals },
  ];
  const all = owners.flatMap(({ evals = [], extras }) =>
    evals.map((one) => {
      const extra = own(extras, one.id);
      return { ...one, isConditional: (own(extra, "when") ?? own(extra, "threshold")) !== undefined };
    }),
  );
  return [...new Map(all.map((one) => [one.id, one])).values()].filter(({ enabled }) => enabled !== false);
}

/** Runs the evals whose types are those of validators. Each of the others gets a warning. */
export async function runPackEvals(
  testCase: TestCase,
  text: string,
  calls: ToolCall[],
): Promise<{ failures: string[]; warnings: string[] }> {
  const { test, handlers, enforcesEvals } = testCase;
  const failures: string[] = [];
  const warnings: string[] = [];
  const isOnlyCalls = text === "" && calls.length > 0;
  if (test.response?.evals === false || isOnlyCalls) return { failures, warnings };
  for (const { id, type, params, isConditional } of evalsOf(testCase)) {
    const subject = `The eval ${JSON.stringify(id)}`;
    if (!BUILT_IN_TYPES.includes(type) && !own(handlers, type)) {
      warnings.push(`${subject} was not run, because its type ${JSON.stringify(type)} has no handler in the config.`);
    } else if (isConditional) {
      warnings.push(`${subject} was not run, because promptpack does not read its "when" or "threshold".`);
    } else {
      const [verdict] = await runValidators([{ type, params, enabled: true }], text, { handlers });
      if (!verdict || verdict.ok) continue;
      if (test.response?.evals ?? enforcesEvals) failures.push(`${subject} fails ${verdict.reason}`);
      else warnings.push(`${subject} fails ${verdict.reason}. With "evals: true" in response, the test would fail.`);
    }
  }
  return { failures, warnings };
}
