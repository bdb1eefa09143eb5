import { PROVIDER_NAMES } from "../../engine/providers/index.js";
import type { ModelName } from "./types.js";

/** Reads `openai:gpt-4o`. A name such as `llama3:8b`, which starts with no provider's, is a model's alone. */
export function parseModelName(text: string): ModelName {
  const provider = PROVIDER_NAMES.find((name) => text.startsWith(`${name}:`));
  return provider ? { provider, model: text.slice(provider.length + 1) || undefined } : { model: text };
}

export const fullName = ({ provider, model = "default" }: ModelName): string =>
  provider === undefined ? model : `${provider}:${model}`;

/** A model as reports name it: with its provider only if the run has several. */
export const labelOf = (one: ModelName, all: ModelName[]): string =>
  fullName(all.every(({ provider }) => provider === one.provider) ? { model: one.model } : one);

/** A provider that is left open fits any. */
export const isSameModel = (first: ModelName, second: ModelName): boolean =>
  first.model === second.model && (!first.provider || !second.provider || first.provider === second.provider);
