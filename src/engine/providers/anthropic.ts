import { toAnthropic } from "../../adapters/anthropic.js";
import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import type { ModelSettings } from "../../format/index.js";
import { parseJson } from "../../runtime/objects.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, GrowingObject, listOf, type MessageWriter, numberOf } from "./answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { Endpoint, environment, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import { argumentsObject } from "./message.js";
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
  answer.count({
    completion_tokens: own(usage, "output_tokens"),
    cached_tokens: own(usage, "cache_read_input_tokens"),
    cache_write_tokens: own(usage, "cache_creation_input_tokens"),
    reasoning_tokens: own(own(usage, "output_tokens_details"), "thinking_tokens"),
  });
  const uncached = numberOf(own(usage, "input_tokens"));
  const { prompt_tokens = 0, cached_tokens = 0, cache_write_tokens = 0 } = answer.tokens;
  // A stream's counts are totals so far, so they never fall.
  if (uncached !== undefined)
    answer.count({ prompt_tokens: Math.max(uncached + cached_tokens + cache_write_tokens, prompt_tokens) });
  if (stopReason) answer.finishReason = own(FINISH_REASONS, `${stopReason}`) ?? "stop";
}

function readBlock(block: Values, index: unknown, answer: Answer): string {
  const { type, text, id, name, input } = block;
  answer.parts.set(index, new GrowingObject({ ...block }));
  if (type === "tool_use") {
    // A stream opens a call with an empty input, and sends the real one as text.
    const given = Object.keys(recordOf(input)).length > 0 ? jsonText(input) : "";
    answer.calls.push({ index, id: stringOf(id), name: stringOf(name) ?? "", arguments: given });
  }
  return (type === "text" && stringOf(text)) || "";
}

function readDelta(delta: Values, index: unknown, answer: Answer): string {
  const call = answer.calls.find((call) => call.index === index);
  const block = answer.parts.get(index) ?? new GrowingObject({ type: "text" in delta ? "text" : "thinking" });
  answer.parts.set(index, block);
  if (call) call.arguments += stringOf(delta.partial_json) ?? "";
  else block.append("partial_json", delta.partial_json);
  block.append("text", delta.text);
  block.append("thinking", delta.thinking);
  if (delta.signature) block.fields.signature = delta.signature;
  if (delta.citation) block.fields.citations = [...listOf(block.fields.citations), delta.citation];
  return stringOf(delta.text) ?? "";
}

const writeMessage: MessageWriter = ({ parts, calls }, toolCalls) => ({
  role: "assistant",
  content: Array.from(parts, ([index, part]) => {
    const { partial_json, ...block } = part.whole();
    const call = toolCalls[calls.findIndex((call) => call.index === index)];
    if (call) return { ...block, id: call.id, input: argumentsObject(call) };
    // The input of a tool that the provider runs itself.
    return partial_json ? { ...block, input: parseJson(`${partial_json}`) ?? block.input } : block;
  }),
});

/** Reasoning counts against the limit, so a budget comes on top of the default. */
const maxTokensOf = ({ max_tokens, reasoning }: ModelSettings): number =>
  max_tokens ?? DEFAULT_MAX_TOKENS + (numberOf(reasoning) ?? 0);

const WIRE: Wire = {
  framing: "sse",
  body: (prompt, options, stream) => ({
    ...toAnthropic(prompt, { ...options, maxTokens: maxTokensOf(prompt.parameters) }),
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
    readOutcome(own(delta, "stop_reason"), usage ?? own(message, "usage"), answer);
    answer.isComplete = type === "message_stop";
    if (type === "content_block_start") return readBlock(recordOf(content_block), index, answer);
    return type === "content_block_delta" ? readDelta(recordOf(delta), index, answer) : "";
  },
  message: writeMessage,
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
