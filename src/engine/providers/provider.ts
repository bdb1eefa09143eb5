import type { AdapterOptions } from "../../adapters/options.js";
import type { AssembledPrompt } from "../../runtime/assembled-prompt.js";
import type { Settings } from "../hydrator.js";

/** What a model is given. `messages` ends with the user's turn. */
export type ProviderPrompt = Pick<AssembledPrompt, "messages"> &
  Partial<Pick<AssembledPrompt, "taskType" | "allowedTools" | "tools" | "toolPolicy" | "outputSchema">>;

/** Plain JSON data, apart from `signal`. */
export interface ProviderRequest {
  model: string | undefined;
  prompt: ProviderPrompt;
  settings: Omit<Settings, "provider" | "model" | "retries" | "max_prompt_chars">;
  signal?: AbortSignal;
}

/** The engine's own options. A provider that wraps another passes them on. */
export type ProviderContext = Pick<AdapterOptions, "onUnsupported">;

export interface ToolCall {
  id: string;
  name: string;
  /** An object, or the model's text if that is no JSON object. */
  arguments: Record<string, unknown> | string;
}

export interface Usage {
  prompt_tokens: number;
  completion_tokens: number;
  total_tokens: number;
  /** Those of `prompt_tokens` that were read from the provider's cache. Like the next two, absent if it does not say. */
  cached_tokens?: number;
  /** Those of `prompt_tokens` that were written to the cache. */
  cache_write_tokens?: number;
  /** Those of `completion_tokens` that the model spent on reasoning. */
  reasoning_tokens?: number;
}

/** The model's whole turn as plain JSON, with its provider's own parts and fields. History takes it as it is. */
export interface AssistantMessage {
  role: "assistant";
  content: string | Record<string, unknown>[];
  [field: string]: unknown;
}

export interface Timing {
  total_ms: number;
  first_token_ms?: number;
  load_ms?: number;
  prompt_eval_ms?: number;
  eval_ms?: number;
}

export type FinishReason = "stop" | "length" | "tool_calls" | "refusal";

export interface ProviderResponse {
  text: string;
  toolCalls?: ToolCall[];
  /** If a provider gives none, the engine makes one from `text` and `toolCalls`. */
  message?: AssistantMessage;
  finishReason?: FinishReason;
  usage?: Usage;
  timing?: Timing;
  /** The provider's own answer; of a stream, its last event with data. */
  raw?: unknown;
}

/** The last chunk has `done`, and may have the whole `response`. A stream without one was cut off. */
export interface ProviderChunk {
  delta: string;
  done?: boolean;
  response?: ProviderResponse;
}

export interface Provider {
  name?: string;
  /** The one model that it can run. It wins over the prompt's `generation`, and so picks the override. */
  fixedModel?: string;
  generate(request: ProviderRequest, context?: ProviderContext): Promise<ProviderResponse>;
  stream?(request: ProviderRequest, context?: ProviderContext): AsyncIterable<ProviderChunk>;
}

export const supportsStreaming = (provider: Provider): provider is Provider & Required<Pick<Provider, "stream">> =>
  typeof provider.stream === "function";
