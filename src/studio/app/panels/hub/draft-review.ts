import { dialects } from "../../../../dialects/index.js";
import { checkText, errorOutcome, type Outcome } from "../../../../evaluate/tests/check-text.js";
import type { TestCase } from "../../../../evaluate/tests/types.js";
import { PromptPackError } from "../../../../runtime/error.js";
import { Registry } from "../../../../runtime/registry.js";
import type { HubPrompt, Review } from "../../../api.js";
import { call } from "../../api.js";

function outcomeOf(testCase: TestCase): Outcome {
  try {
    return checkText(testCase, {}).outcome;
  } catch (error) {
    if (error instanceof PromptPackError) return errorOutcome(error);
    throw error;
  }
}

/** Tests the text of a hub's prompt. That happens here, so that no draft's template or pattern holds up the hub. */
export async function reviewDraft(id: string, draft: HubPrompt, signal: AbortSignal): Promise<Review> {
  const { cases, leftOut } = await call("cases", draft, signal);
  const prompt = { registry: new Registry(draft.pack, { dialects }), taskType: draft.name };
  const results = cases.map((one, caseIndex) => ({
    prompt: draft.name,
    name: one.name,
    caseIndex,
    modelIndex: 0,
    repeat: 1,
    durationMs: 0,
    isReused: false,
    ...outcomeOf({ ...prompt, ...one }),
  }));
  return { id, diagnostics: [], cases: cases.map(({ name, test }) => ({ name, test })), results, leftOut };
}
