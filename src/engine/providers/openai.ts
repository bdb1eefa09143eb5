import { toOpenAI } from "../../adapters/openai.js";
import { readChat, writeChatMessage } from "./chat-answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { bearer, Endpoint, environment, type HttpOptions } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";

export interface OpenAIOptions extends HttpOptions {
  /** The default is the newer name at OpenAI and Azure, and elsewhere the older, which more servers know. */
  maxTokensField?: "max_tokens" | "max_completion_tokens";
}

const KEY_VARIABLE = "OPENAI_API_KEY";
const URL_VARIABLE = "OPENAI_BASE_URL";

export const openAIWire = (maxTokensField: NonNullable<OpenAIOptions["maxTokensField"]>): Wire => ({
  framing: "sse",
  body(prompt, options, stream) {
    const { max_completion_tokens, ...request } = toOpenAI(prompt, options);
    const stream_options = stream ? { include_usage: true } : undefined;
    return { ...request, [maxTokensField]: max_completion_tokens, stream, stream_options };
  },
  readWhole: (body, answer) => readChat(body, answer, "message"),
  readEvent: (event, answer) => readChat(event, answer, "delta"),
  message: writeChatMessage,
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
