import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { toOpenAIResponses } from "../../adapters/openai-responses.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, GrowingObject, listOf } from "./answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { Endpoint, errorText, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import { openAIService, openai } from "./openai.js";
import type { FinishReason } from "./provider.js";

const NAME = "openai-responses";

const itemsOf = ({ parts }: Answer): Values[] => Array.from(parts.values(), (item) => item.whole());
const addItem = (item: unknown, { parts }: Answer): unknown => parts.set(parts.size, new GrowingObject(recordOf(item)));

function finishReasonOf({ status, incomplete_details: details }: Values, answer: Answer): FinishReason {
  if (status === "incomplete") return own(details, "reason") === "content_filter" ? "refusal" : "length";
  // llama.cpp and Ollama call every answer completed. A call that the limit cut shows by its broken arguments.
  const isAtLimit = (answer.tokens.completion_tokens ?? 0) >= (answer.maxTokens ?? Infinity);
  return isAtLimit && answer.calls.length === 0 ? "length" : "stop";
}

/** Reads a response that has ended, and gives its whole text. */
function readResponse(response: Values, answer: Answer): string {
  const { output, usage, status, error } = response;
  if (error || status === "failed" || status === "cancelled") answer.failure = errorText(error ?? `it is ${status}`);
  // Some servers list the items only in the events before the last.
  if (listOf(output).length > 0) answer.parts.clear();
  for (const item of listOf(output)) addItem(item, answer);
  const items = itemsOf(answer);
  for (const { type, call_id, name, arguments: text } of items) {
    if (type === "function_call")
      answer.calls.push({ id: stringOf(call_id), name: stringOf(name) ?? "", arguments: jsonText(text ?? "") });
  }
  answer.count({
    prompt_tokens: own(usage, "input_tokens"),
    completion_tokens: own(usage, "output_tokens"),
    cached_tokens: own(own(usage, "input_tokens_details"), "cached_tokens"),
    cache_write_tokens: own(own(usage, "input_tokens_details"), "cache_write_tokens"),
    reasoning_tokens: own(own(usage, "output_tokens_details"), "reasoning_tokens"),
  });
  const content = items.flatMap((item) => (item.type === "message" ? listOf(item.content).map(recordOf) : []));
  answer.finishReason = content.some(({ type }) => type === "refusal") ? "refusal" : finishReasonOf(response, answer);
  return content.map(({ text, refusal }) => stringOf(text ?? refusal) ?? "").join("");
}

const WIRE: Wire = {
  framing: "sse",
  body: (prompt, options, stream) => ({ ...toOpenAIResponses(prompt, options), stream }),
  readWhole(body, answer) {
    answer.isComplete = Array.isArray(body.output) && body.status !== "queued" && body.status !== "in_progress";
    return readResponse(body, answer);
  },
  readEvent(event, answer) {
    const { type, delta, item, response } = event;
    if (type === "response.output_text.delta" || type === "response.refusal.delta") return stringOf(delta) ?? "";
    if (type === "response.output_item.done") addItem(item, answer);
    if (type === "error") answer.failure = errorText(event);
    if (!/^response\.(completed|incomplete|failed)$/.test(`${type}`)) return "";
    answer.isComplete = true;
    // The text that no delta brought.
    return readResponse(recordOf(response), answer).slice(answer.text.toString().length);
  },
  message: (answer) => ({ role: "assistant", content: itemsOf(answer) }),
};

/** OpenAI's Responses API. An answer's `message` holds the response's output items as its content. */
export class OpenAIResponsesProvider extends HttpProvider {
  constructor(options: HttpOptions = {}) {
    super(NAME, new Endpoint(openAIService(NAME, "/responses"), options), WIRE);
  }
}

export const openAIResponses: ProviderDescriptor<HttpOptions> = {
  ...openai,
  name: NAME,
  create: (options) => new OpenAIResponsesProvider(options),
};
