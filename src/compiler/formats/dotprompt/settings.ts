import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { dotpromptDiffers } from "../../diagnostics/catalogue/dotprompt.js";
import type { Finding, Report } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";

/** Our name for each setting that `config` has for every provider. */
const PARAMETER_NAMES: Record<string, string> = {
  temperature: "temperature",
  maxOutputTokens: "max_tokens",
  topP: "top_p",
  topK: "top_k",
  frequencyPenalty: "frequency_penalty",
  presencePenalty: "presence_penalty",
  stopSequences: "stop",
  seed: "seed",
  reasoningEffort: "reasoning",
};

/** By the name of Genkit's plugin, which stands before the model's. */
const PROVIDERS: Record<string, string> = {
  googleai: "gemini",
  vertexai: "gemini",
  openai: "openai",
  anthropic: "anthropic",
  ollama: "ollama",
};

/** The most that the public format's `parameters` can hold. */
const HIGHEST_TEMPERATURE = 2;
const EFFORTS = ["none", "low", "medium", "high"];

export const isCredential = (key: string): boolean => /^api[-_]?key$/i.test(key);

export const credentialLeftOut = (key: string, holder: Place): Finding =>
  dotpromptDiffers(holder.key(key), {
    problem: `${key} is left out, because a pack must hold no credential.`,
    advice: "Give the key to the provider's client.",
  });

function splitModel(name: string | undefined): { provider?: string; model?: string } {
  const [, plugin = "", model] = /^([^/]+)\/(.+)$/.exec(name ?? "") ?? [];
  const provider = own(PROVIDERS, plugin);
  if (provider) return { provider, model };
  return { provider: name?.startsWith("gemini-") ? "gemini" : undefined, model: name };
}

/** Genkit's Python and Go also take `max_output_tokens`, and people write our own names too. */
export function parameterNamed(key: string): string | undefined {
  const camelCase = key.replace(/_(\w)/g, (_match, letter: string) => letter.toUpperCase());
  return own(PARAMETER_NAMES, camelCase) ?? Object.values(PARAMETER_NAMES).find((name) => name === key);
}

export interface Settings {
  parameters?: Values;
  generation?: Values;
  /** What no request can take, because the provider is unknown. */
  unsent?: Values;
}

/** `model` and `config`, as our `generation` and `parameters`. `place` is that of `config`. */
export function readSettings(name: string | undefined, config: Values, place: Place, report: Report): Settings {
  const { provider, model } = splitModel(name);
  const generation: Values = compact({ provider, model });
  const parameters: Values = {};
  const others: [string, unknown][] = [];
  for (const [key, value] of Object.entries(config)) {
    const parameter = parameterNamed(key);
    const isUnknownEffort = parameter === "reasoning" && !EFFORTS.some((effort) => effort === value);
    if (isCredential(key)) report(credentialLeftOut(key, place));
    else if (key === "version" && typeof value === "string") generation.model = value;
    else if (key === "temperature" && Number(value) > HIGHEST_TEMPERATURE) generation.temperature = value;
    else if (parameter && !isUnknownEffort) parameters[parameter] = value;
    else if (key === "thinkingConfig" && isPlainBudget(value)) parameters.reasoning = value.thinkingBudget;
    else others.push([key, value]);
  }
  const options = unlessEmpty(Object.fromEntries(others));
  if (options && provider) parameters.provider_options = { [provider]: inRequestOf(provider, options) };
  for (const [key] of provider ? [] : others) {
    const problem = `The setting ${quote(key)} is kept as metadata and not sent, because its provider is unknown.`;
    const advice = `Start model with one of ${Object.keys(PROVIDERS).join(", ")}, as in googleai/gemini-2.5-flash.`;
    report(dotpromptDiffers(place.key(key), { problem, advice }));
  }
  return {
    parameters: unlessEmpty(parameters),
    generation: unlessEmpty(generation),
    unsent: provider ? undefined : options,
  };
}

const isPlainBudget = (value: unknown): value is { thinkingBudget: number } =>
  isRecord(value) && Object.keys(value).length === 1 && Number(value.thinkingBudget) >= 0;

/** Each provider keeps such settings in another part of its request. */
function inRequestOf(provider: string, options: Values): Values {
  if (provider === "gemini") return { config: options };
  return provider === "ollama" ? { options } : options;
}
