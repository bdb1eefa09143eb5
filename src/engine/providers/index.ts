import { PromptPackError } from "../../runtime/error.js";
import { choicesOf } from "../../sections/state.js";
import { anthropic } from "./anthropic.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { gemini } from "./gemini.js";
import { type MockOptions, mock } from "./mock.js";
import { type OllamaOptions, ollama } from "./ollama.js";
import { type OpenAIOptions, openai } from "./openai.js";
import { openAIResponses } from "./openai-responses.js";
import type { Provider } from "./provider.js";

export type ProviderOptions = MockOptions & OllamaOptions & OpenAIOptions;

/** @internal */
export const PROVIDERS: ProviderDescriptor<ProviderOptions>[] = [
  mock,
  ollama,
  openai,
  openAIResponses,
  anthropic,
  gemini,
];

/** @internal */
export const PROVIDER_NAMES = PROVIDERS.map(({ name }) => name);

/**
 * A built-in provider by its name, such as `openai`.
 *
 * @example
 * const provider = createProvider("openai", { baseUrl: "http://localhost:8080/v1" });
 */
export function createProvider(name: string, options: ProviderOptions = {}): Provider {
  const descriptor = PROVIDERS.find((candidate) => candidate.name === name);
  if (descriptor) return descriptor.create(options);
  throw new PromptPackError("provider-invalid", `There is no provider "${name}". ${choicesOf(PROVIDER_NAMES)}`);
}
