import { own } from "../../runtime/values.js";
import { listOf } from "./answer.js";
import type { AssistantMessage, ProviderResponse, Usage } from "./provider.js";

const COUNTS = [
  "prompt_tokens",
  "completion_tokens",
  "total_tokens",
  "cached_tokens",
  "cache_write_tokens",
  "reasoning_tokens",
] as const;

/** A count that neither has stays absent. */
export function addUsage(first: Usage | undefined, second: Usage | undefined): Usage | undefined {
  if (!first || !second) return first ?? second;
  const sum = { ...first };
  for (const name of COUNTS) {
    const count = second[name];
    if (count !== undefined) sum[name] = (first[name] ?? 0) + count;
  }
  return sum;
}

const REASONING_FIELDS = ["reasoning", "reasoning_content", "reasoning_details", "thinking"];

const isReasoning = (part: unknown): boolean =>
  own(part, "thought") === true || /thinking|reasoning/.test(`${own(part, "type")}`);

const showsReasoning = (message: AssistantMessage | undefined): boolean =>
  REASONING_FIELDS.some((field) => message?.[field]) || listOf(message?.content).some(isReasoning);

/** A model's count includes a few tokens that mark the start and end of its turn. */
const MOST_MARKER_TOKENS = 16;

/** The tokens of the text alone, if the provider's counts tell. */
export function textTokens({ text, usage, message }: ProviderResponse): number | undefined {
  if (!usage || (!usage.reasoning_tokens && showsReasoning(message))) return undefined;
  const count = usage.completion_tokens - (usage.reasoning_tokens ?? 0);
  // A token is at least a byte, so a higher count holds reasoning that the provider neither shows nor counts apart.
  const isPossible = count >= 0 && count <= new TextEncoder().encode(text).length + MOST_MARKER_TOKENS;
  return isPossible ? count : undefined;
}
