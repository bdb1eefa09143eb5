import type { Provider } from "./provider.js";

export type ProviderName = "mock" | "ollama" | "openai" | "openai-responses" | "anthropic" | "gemini";

/** What the engine, the command line and the studio know of a built-in provider. */
export interface ProviderDescriptor<Options> {
  /** As in `--provider NAME`. */
  name: ProviderName;
  /** Who answers: a vendor's service, a server of the user's own, or no model at all. */
  kind: "hosted" | "local" | "mock";
  /** Environment variables, one of which must be set before it can answer. Absent if it needs none. */
  needsOneOf?: string[];
  create(options: Options): Provider;
}
