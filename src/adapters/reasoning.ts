import type { Effort, Reasoning } from "./settings.js";

export type ClaudeThinking = { type: "disabled" } | { type: "adaptive" } | { type: "enabled"; budget_tokens: number };

/** `effort` belongs in the request's `output_config`. */
export function claudeReasoning(reasoning: Reasoning | undefined): {
  thinking?: ClaudeThinking;
  effort?: Exclude<Effort, "none">;
} {
  if (reasoning === undefined) return {};
  if (reasoning === "none") return { thinking: { type: "disabled" } };
  if (typeof reasoning === "number") return { thinking: { type: "enabled", budget_tokens: reasoning } };
  return { thinking: { type: "adaptive" }, effort: reasoning };
}

/** Gemini's `thinkingConfig`. Each library spells the levels in its own way. */
export function geminiReasoning<Level>(
  reasoning: Reasoning | undefined,
  levels: Record<Exclude<Effort, "none">, Level>,
): { thinkingBudget?: number; thinkingLevel?: Level } | undefined {
  if (reasoning === undefined) return undefined;
  if (reasoning === "none") return { thinkingBudget: 0 };
  return typeof reasoning === "number" ? { thinkingBudget: reasoning } : { thinkingLevel: levels[reasoning] };
}
