import { compact, unlessEmpty } from "../runtime/objects.js";
import type { Values } from "../runtime/values.js";
import { CAMEL_CASE_PARAMETERS, type NormalRequest } from "./normalize/request.js";
import { type ClaudeThinking, claudeReasoning, geminiReasoning } from "./reasoning.js";
import { type Effort, withFields } from "./settings.js";

/** For a chat model's constructor. Each class has its own names for what follows `stopSequences`. */
export interface ModelFields {
  model?: string;
  temperature?: number;
  maxTokens?: number;
  topP?: number;
  topK?: number;
  frequencyPenalty?: number;
  presencePenalty?: number;
  stopSequences?: string[];
  /** `ChatOpenAI` */
  reasoning?: { effort: Effort };
  modelKwargs?: Values;
  /** `ChatAnthropic` */
  thinking?: ClaudeThinking;
  outputConfig?: { effort: Exclude<Effort, "none"> };
  invocationKwargs?: Values;
  /** `ChatGoogle` */
  thinkingConfig?: { thinkingBudget?: number; thinkingLevel?: "LOW" | "MEDIUM" | "HIGH" };
  maxOutputTokens?: number;
  seed?: number;
}

const ROOM_FOR_ANSWER = 4096;

/** The model's name shows which class will get the fields. One that shows nothing is taken for `ChatOpenAI`. */
function fieldsOfClass(request: NormalRequest, model: string | undefined): ModelFields {
  const { seed, reasoning, max_tokens, provider_options = {} } = request.settings;
  const maker = request.model?.maker;
  if (model === undefined) {
    const { langchain: _, ...forProviders } = provider_options;
    const needingModel = compact({ seed, reasoning, provider_options: unlessEmpty(forProviders) });
    for (const name of Object.keys(needingModel)) request.refuseSetting(name, `${name} without the option model`, true);
    return {};
  }
  if (maker === "anthropic") {
    if (seed !== undefined) request.refuseSetting("seed", `the parameter seed to ${model}`, true);
    const { thinking, effort } = claudeReasoning(reasoning);
    // The class's own limit may be below the budget, which Anthropic refuses.
    const maxTokens = max_tokens ?? (typeof reasoning === "number" ? reasoning + ROOM_FOR_ANSWER : undefined);
    return {
      maxTokens,
      thinking,
      outputConfig: effort && { effort },
      invocationKwargs: request.providerOptions("anthropic"),
    };
  }
  if (maker === "gemini") {
    const thinkingConfig = geminiReasoning(reasoning, { low: "LOW", medium: "MEDIUM", high: "HIGH" } as const);
    const fields = { seed, thinkingConfig, maxOutputTokens: max_tokens };
    return withFields(fields, request.providerOptions("gemini", "google"));
  }
  const effort = request.effortOf(reasoning);
  // `ChatOpenAI` sends its `reasoning` only to the models that it knows.
  const kwargs = compact({ seed, reasoning_effort: maker ? undefined : effort });
  return {
    reasoning: maker && effort && { effort },
    modelKwargs: unlessEmpty(withFields(kwargs, request.providerOptions("openai"))),
  };
}

export function modelFieldsOf(request: NormalRequest, model: string | undefined): ModelFields {
  const { seed, reasoning, ...common } = request.parameters({ ...CAMEL_CASE_PARAMETERS, max_tokens: "maxTokens" });
  const fields = compact({ model, ...common, ...fieldsOfClass(request, model) });
  return withFields(fields, request.providerOptions("langchain"));
}
