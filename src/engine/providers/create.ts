import { PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import { choicesOf } from "../../sections/state.js";
import { AnthropicProvider } from "./anthropic.js";
import { type MockOptions, MockProvider } from "./mock.js";
import { type OllamaOptions, OllamaProvider } from "./ollama.js";
import { type OpenAIOptions, OpenAIProvider } from "./openai.js";
import type { Provider } from "./provider.js";

export type ProviderOptions = MockOptions & OllamaOptions & OpenAIOptions;

const PROVIDERS: Record<string, new (options: ProviderOptions) => Provider> = {
  mock: MockProvider,
  ollama: OllamaProvider,
  openai: OpenAIProvider,
  anthropic: AnthropicProvider,
};

/** A built-in provider by its name: mock, ollama, openai or anthropic. */
export function createProvider(name: string, options: ProviderOptions = {}): Provider {
  const Named = own(PROVIDERS, name);
  if (Named) return new Named(options);
  throw new PromptPackError("provider-invalid", `There is no provider "${name}". ${choicesOf(Object.keys(PROVIDERS))}`);
}
