import { compact, unlessEmpty } from "../runtime/objects.js";
import { isRecord, type Values } from "../runtime/values.js";
import { identifyModel, modelNameOf } from "./models/identify.js";
import type { NormalRequest } from "./normalize/request.js";
import { type Placed, recordOf, stringOf } from "./normalize/turn.js";
import { claudeReasoning, geminiReasoning } from "./reasoning.js";
import { type Reasoning, withFields } from "./settings.js";

type Json = null | string | number | boolean | Json[] | { [key: string]: Json | undefined };
export type ProviderOptions = Record<string, Record<string, Json | undefined>>;

const KEYS_BY_MAKER = { openai: "openai", anthropic: "anthropic", gemini: "google" };

/** The key of `providerOptions` that a model reads. A name such as `openai/gpt-5` goes to the SDK's gateway. */
export function optionsKeyOf(model: unknown): string {
  const provider = stringOf(recordOf(model).provider) ?? "gateway";
  if (provider.includes("anthropic")) return "anthropic";
  if (provider.includes("bedrock")) return "bedrock";
  if (/^(google|vertex)/.test(provider)) return "google";
  if (provider.startsWith("azure")) return "openai";
  if (provider !== "gateway") return provider.replace(/\..*/, "");
  const name = modelNameOf(model) ?? "";
  const maker = identifyModel(name)?.maker;
  return maker ? KEYS_BY_MAKER[maker] : (/^[^/]+(?=\/)/.exec(name)?.[0] ?? "openai");
}

function camelCased(fields: Values, isDeep: boolean): Values {
  const entries = Object.entries(fields).map(([key, value]) => [
    key.replace(/(?<=[a-z])_([a-z])/g, (_, letter: string) => letter.toUpperCase()),
    isDeep && isRecord(value) ? camelCased(value, isDeep) : value,
  ]);
  return Object.fromEntries(entries);
}

function reasoningOptions(reasoning: Reasoning, key: string, request: NormalRequest): Values {
  if (key === "google") {
    return { thinkingConfig: geminiReasoning(reasoning, { low: "low", medium: "medium", high: "high" }) };
  }
  const { thinking, effort } = claudeReasoning(reasoning);
  const claude = camelCased({ ...thinking }, false);
  if (key === "anthropic") return compact({ thinking: claude, effort });
  if (key === "bedrock") {
    const isAdaptiveElsewhere = effort && request.model?.maker !== "anthropic";
    const config = { ...claude, ...(isAdaptiveElsewhere && { type: "enabled" }), maxReasoningEffort: effort };
    return { reasoningConfig: compact(config) };
  }
  return compact({ reasoningEffort: request.effortOf(reasoning) });
}

/** The SDK's providers for OpenAI and Anthropic read their API's fields in camel case, and ignore any other. */
function givenOptions(request: NormalRequest, isResponses: boolean): Values {
  const {
    "openai-responses": responses,
    gemini,
    "ai-sdk": _,
    langchain,
    ...given
  } = request.settings.provider_options ?? {};
  const openai = (isResponses && responses) || given.openai;
  return compact({
    ...given,
    openai: openai && camelCased(openai, false),
    anthropic: given.anthropic && camelCased(given.anthropic, true),
    google: gemini ?? given.google,
  });
}

/** The request's `providerOptions`: `ours`, then the reasoning, then the prompt's `provider_options`. */
export function providerOptionsOf(request: NormalRequest, model: unknown, ours: Values): ProviderOptions | undefined {
  const { reasoning } = request.settings;
  const key = optionsKeyOf(model);
  const thinking = reasoning === undefined ? undefined : { [key]: reasoningOptions(reasoning, key, request) };
  const isResponses = `${recordOf(model).provider}`.endsWith(".responses");
  return unlessEmpty(withFields(withFields(ours, thinking), givenOptions(request, isResponses))) as ProviderOptions;
}

/** The `providerOptions` of a message or a part: its own, and its cache mark in the provider's spelling. */
export function providedBy(
  placed: Placed & { endsCache?: boolean },
  request: NormalRequest,
  key: string,
): { providerOptions?: ProviderOptions } {
  const { providerOptions, cache_control } = request.extras<{ providerOptions?: Values; cache_control?: Values }>(
    placed,
    "providerOptions",
    "cache_control",
  );
  let mark: Values = {};
  if (placed.endsCache && key === "openai") mark = { openai: { promptCacheBreakpoint: { mode: "explicit" } } };
  else if (placed.endsCache || cache_control) {
    const anthropic = { cacheControl: cache_control ?? { type: "ephemeral" } };
    mark = key === "bedrock" ? { bedrock: { cachePoint: { type: "default" } } } : { anthropic };
  }
  return compact({ providerOptions: unlessEmpty(withFields(mark, providerOptions)) as ProviderOptions });
}
