import { toAnthropic } from "../../adapters/anthropic.js";
import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, listOf, numberOf } from "./answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { Endpoint, environment, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import type { FinishReason } from "./provider.js";

/** The API needs a limit, and every model allows this one. */
const DEFAULT_MAX_TOKENS = 4096;

const KEY_VARIABLE = "ANTHROPIC_API_KEY";
const URL_VARIABLE = "ANTHROPIC_BASE_URL";

const FINISH_REASONS: Record<string, FinishReason> = {
  max_tokens: "length",
  model_context_window_exceeded: "length",
  pause_turn: "length",
  refusal: "refusal",
};

function readOutcome(stopReason: unknown, usage: unknown, answer: Answer): void {
  const count = (name: string): number | undefined => numberOf(own(usage, name));
  const uncached = count("input_tokens");
  const cached = (count("cache_creation_input_tokens") ?? 0) + (count("cache_read_input_tokens") ?? 0);
  // A stream's counts are totals so far, and a later event may leave the cached ones out.
  if (uncached !== undefined) answer.promptTokens = Math.max(uncached + cached, answer.promptTokens ?? 0);
  answer.completionTokens = count("output_tokens") ?? answer.completionTokens;
  answer.finishReason ??= own(FINISH_REASONS, `${stopReason}`);
}

function readBlock({ type, text, id, name, input }: Values, index: unknown, answer: Answer): string {
  if (type === "tool_use") {
    // A stream opens a call with an empty input, and sends the real one as text.
    const given = Object.keys(recordOf(input)).length > 0 ? jsonText(input) : "";
    answer.calls.set(index, { id: stringOf(id), name: stringOf(name) ?? "", arguments: given });
  }
  return (type === "text" && stringOf(text)) || "";
}

const WIRE: Wire = {
  framing: "sse",
  body: (prompt, options, stream) => ({
    ...toAnthropic(prompt, { ...options, maxTokens: prompt.parameters.max_tokens ?? DEFAULT_MAX_TOKENS }),
    stream,
  }),
  readWhole({ content, stop_reason, usage }, answer) {
    readOutcome(stop_reason, usage, answer);
    answer.isComplete = Array.isArray(content);
    return listOf(content)
      .map((block, index) => readBlock(recordOf(block), index, answer))
      .join("");
  },
  readEvent({ type, index, message, content_block, delta, usage }, answer) {
    const { text, partial_json, stop_reason } = recordOf(delta);
    readOutcome(stop_reason, usage ?? own(message, "usage"), answer);
    answer.isComplete = type === "message_stop";
    if (type === "content_block_start") return readBlock(recordOf(content_block), index, answer);
    const call = answer.calls.get(index);
    if (call) call.arguments += stringOf(partial_json) ?? "";
    return stringOf(text) ?? "";
  },
};

/** Anthropic's Messages API. */
export class AnthropicProvider extends HttpProvider {
  constructor(options: HttpOptions = {}) {
    const endpoint = new Endpoint(
      {
        name: "anthropic",
        defaultUrl: "https://api.anthropic.com",
        configuredUrl: environment(URL_VARIABLE),
        path: (base) => `${base.replace(/\/v1$/, "")}/v1/messages`,
        keyVariable: KEY_VARIABLE,
        needsKey: true,
        headers: (key) => ({ "anthropic-version": "2023-06-01", ...(key && { "x-api-key": key }) }),
      },
      options,
    );
    super("anthropic", endpoint, WIRE);
  }
}

export const anthropic: ProviderDescriptor<HttpOptions> = {
  name: "anthropic",
  kind: "hosted",
  needsOneOf: [KEY_VARIABLE, URL_VARIABLE],
  create: (options) => new AnthropicProvider(options),
};
