import { recordOf } from "../../adapters/normalize/turn.js";
import { toOpenAI } from "../../adapters/openai.js";
import { withFields } from "../../adapters/settings.js";
import { readChat, writeChatMessage } from "./chat-answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { bearer, Endpoint, environment, type HttpOptions, type Service } from "./endpoint.js";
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
    // A limit in `provider_options` keeps the name that its author gave it.
    const given = recordOf(prompt.parameters.provider_options?.openai);
    const field = "max_completion_tokens" in given ? "max_completion_tokens" : maxTokensField;
    const limit =
      "max_tokens" in given && !("max_completion_tokens" in given) ? {} : { [field]: max_completion_tokens };
    const stream_options = stream ? withFields({ include_usage: true }, recordOf(given.stream_options)) : undefined;
    return { ...request, ...limit, stream, stream_options };
  },
  readWhole: (body, answer) => readChat(body, answer, "message"),
  readEvent: (event, answer) => readChat(event, answer, "delta"),
  message: writeChatMessage,
});

export const openAIService = (name: string, path: string): Service => ({
  name,
  defaultUrl: "https://api.openai.com/v1",
  configuredUrl: environment(URL_VARIABLE),
  path: (base) => base + path,
  keyVariable: KEY_VARIABLE,
  needsKey: true,
  headers: bearer,
});

/** A gateway passes on OpenAI's refusal of the older name, and an older server refuses the newer. */
const advice = (detail: string): string | undefined =>
  detail.includes("max_completion_tokens") && /supported|unknown|unrecogni|not permitted/i.test(detail)
    ? "name the limit's field with --max-tokens-field or maxTokensField"
    : undefined;

/** OpenAI's Chat Completions API, and every server that imitates it. */
export class OpenAIProvider extends HttpProvider {
  constructor(options: OpenAIOptions = {}) {
    const endpoint = new Endpoint({ ...openAIService("openai", "/chat/completions"), advice }, options);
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
