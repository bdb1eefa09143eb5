export type { OutputPolicySpec, PromptState } from "../format/index.js";
export { SCHEMA_VERSION, SECTION_KEYS } from "../sections/libretto.js";
export { Engine, exportJson, hydrate, loadRegistry } from "./engine.js";
export type { HydrateOptions } from "./hydrator.js";
export { OutputPolicy } from "./policy/policy.js";
export { OutputProcessor, type ProcessingContext, type ValidationResult } from "./policy/processor.js";
export { AnthropicProvider } from "./providers/anthropic.js";
export { GeminiProvider } from "./providers/gemini.js";
export { createProvider, type ProviderOptions } from "./providers/index.js";
export { MockProvider } from "./providers/mock.js";
export { OllamaProvider } from "./providers/ollama.js";
export { OpenAIProvider } from "./providers/openai.js";
export { OpenAIResponsesProvider } from "./providers/openai-responses.js";
export {
  type AssistantMessage,
  type Provider,
  type ProviderChunk,
  type ProviderContext,
  type ProviderRequest,
  type ProviderResponse,
  supportsStreaming,
  type ToolCall,
  type Usage,
} from "./providers/provider.js";
export type { ToolContext, ToolResult } from "./tool-turn.js";
export type { EngineOptions, GenerationChunk, GenerationResult, RunOptions } from "./types.js";
export { runValidators, type ValidatorHandler, type Verdict } from "./validators/index.js";
