import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { toOpenAI } from "../../adapters/openai.js";
import { PromptPackError } from "../../runtime/error.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, listOf, numberOf } from "./answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { bearer, Endpoint, environment, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import type { FinishReason } from "./provider.js";

export interface OpenAIOptions extends HttpOptions {
  /** The default is the newer name at OpenAI and Azure, and elsewhere the older, which more servers know. */
  maxTokensField?: "max_tokens" | "max_completion_tokens";
}

const KEY_VARIABLE = "OPENAI_API_KEY";
const URL_VARIABLE = "OPENAI_BASE_URL";

const FINISH_REASONS: Record<string, FinishReason> = { length: "length", content_filter: "refusal" };

function readCalls(pieces: unknown[], answer: Answer): void {
  for (const piece of pieces) {
    const { index, id, function: called } = recordOf(piece);
    const { name, arguments: text } = recordOf(called);
    // Only a stream numbers its calls, and not every server's does.
    const key = index ?? (id || (name ? answer.calls.size : [...answer.calls.keys()].at(-1)));
    const call = answer.calls.get(key) ?? { name: "", arguments: "" };
    call.id ||= stringOf(id);
    call.name ||= stringOf(name) ?? "";
    call.arguments += jsonText(text ?? "");
    answer.calls.set(key, call);
  }
}

function read(body: Values, answer: Answer, field: "message" | "delta"): string {
  const choice = recordOf(listOf(body.choices)[0]);
  const { content, refusal, tool_calls } = recordOf(choice[field]);
  if (choice.finish_reason === "error")
    throw new PromptPackError("provider-failed", "The provider ended the answer with an error.");
  readCalls(listOf(tool_calls), answer);
  answer.finishReason ??= refusal ? "refusal" : own(FINISH_REASONS, `${choice.finish_reason}`);
  // llama.cpp may count only in `timings`.
  answer.promptTokens =
    numberOf(own(body.usage, "prompt_tokens") ?? own(body.timings, "prompt_n")) ?? answer.promptTokens;
  answer.completionTokens =
    numberOf(own(body.usage, "completion_tokens") ?? own(body.timings, "predicted_n")) ?? answer.completionTokens;
  answer.isComplete = field === "message" && (choice.message ?? choice.text) != null;
  const parts = listOf(content).map((part) => stringOf(own(part, "text")) ?? "");
  return (stringOf(content) ?? stringOf(choice.text) ?? parts.join("")) + (stringOf(refusal) ?? "");
}

export const openAIWire = (maxTokensField: NonNullable<OpenAIOptions["maxTokensField"]>): Wire => ({
  framing: "sse",
  body(prompt, options, stream) {
    const { max_completion_tokens, ...request } = toOpenAI(prompt, options);
    const stream_options = stream ? { include_usage: true } : undefined;
    return { ...request, [maxTokensField]: max_completion_tokens, stream, stream_options };
  },
  readWhole: (body, answer) => read(body, answer, "message"),
  readEvent: (event, answer) => read(event, answer, "delta"),
});

/** OpenAI's Chat Completions API, and every server that imitates it. */
export class OpenAIProvider extends HttpProvider {
  constructor(options: OpenAIOptions = {}) {
    const endpoint = new Endpoint(
      {
        name: "openai",
        defaultUrl: "https://api.openai.com/v1",
        configuredUrl: environment(URL_VARIABLE),
        path: (base) => `${base}/chat/completions`,
        keyVariable: KEY_VARIABLE,
        needsKey: true,
        headers: bearer,
      },
      options,
    );
    const isOpenAI = /\.(openai|azure)\.com$/.test(new URL(endpoint.baseUrl).hostname);
    super(
      "openai",
      endpoint,
      openAIWire(options.maxTokensField ?? (isOpenAI ? "max_completion_tokens" : "max_tokens")),
    );
  }
}

export const openai: ProviderDescriptor<OpenAIOptions> = {
  name: "openai",
  kind: "hosted",
  needsOneOf: [KEY_VARIABLE, URL_VARIABLE],
  create: (options) => new OpenAIProvider(options),
};
