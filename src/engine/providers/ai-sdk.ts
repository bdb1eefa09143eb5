import { generateText, type LanguageModel, type StepResult, streamText, type ToolSet } from "ai";
import { toAISDK } from "../../adapters/ai-sdk.js";
import { jsonText, recordOf } from "../../adapters/normalize/turn.js";
import { PromptPackError } from "../../runtime/error.js";
import { own, type Values } from "../../runtime/values.js";
import { AdapterInput } from "./adapter-input.js";
import { Answer, listOf } from "./answer.js";
import { Deadline } from "./deadline.js";
import { errorText, excerptOf } from "./endpoint.js";
import { argumentsObject } from "./message.js";
import type {
  AssistantMessage,
  FinishReason,
  Provider,
  ProviderChunk,
  ProviderContext,
  ProviderRequest,
  ProviderResponse,
  ToolCall,
} from "./provider.js";

export interface AISDKProviderOptions {
  /** How often the SDK sends a failed request again. Its default is 2. */
  maxRetries?: number;
  headers?: Record<string, string>;
}

type Step = StepResult<ToolSet>;

const FINISH_REASONS: Record<string, FinishReason> = { length: "length", "content-filter": "refusal" };

/** The engine cleans and checks the text, and asks again. The SDK would throw at the first answer that is no JSON. */
const UNPARSED = {
  parseCompleteOutput: async ({ text }: { text: string }) => text,
  parsePartialOutput: async ({ text }: { text: string }) => ({ partial: text }),
};

function messageOf({ response }: Step, toolCalls: ToolCall[]): AssistantMessage {
  const parts = listOf(response.messages.find(({ role }) => role === "assistant")?.content).map(recordOf);
  const content = parts.map((part): Values => {
    const call = part.type === "tool-call" ? toolCalls.find(({ id }) => id === part.toolCallId) : undefined;
    return call ? { ...part, input: argumentsObject(call) } : part;
  });
  // As a recording will hold it, without the SDK's undefined fields.
  return { role: "assistant", content: JSON.parse(JSON.stringify(content)) };
}

function responseOf(step: Step, answer: Answer, deadline: Deadline): ProviderResponse {
  const { usage } = step;
  answer.text.add(step.text);
  for (const { toolCallId: id, toolName: name, input, providerExecuted } of step.toolCalls) {
    if (!providerExecuted) answer.calls.push({ id, name, arguments: jsonText(input) });
  }
  answer.count({
    prompt_tokens: usage.inputTokens,
    completion_tokens: usage.outputTokens,
    cached_tokens: usage.inputTokenDetails.cacheReadTokens,
    cache_write_tokens: usage.inputTokenDetails.cacheWriteTokens,
    reasoning_tokens: usage.outputTokenDetails.reasoningTokens,
  });
  answer.finishReason = own(FINISH_REASONS, step.finishReason);
  answer.raw = step.response.body;
  return answer.response(deadline.elapsed, (_, toolCalls) => messageOf(step, toolCalls));
}

/**
 * Runs prompts on any model of the AI SDK. It takes one model, or a function from a model's name to the model.
 *
 * @example
 * const engine = new Engine(registry, { prompt: "triage", provider: new AISDKProvider(bedrock) });
 * const result = await engine.run({ vars }, { model: "us.amazon.nova-pro-v1:0" });
 */
export class AISDKProvider implements Provider {
  readonly name = "ai-sdk";
  readonly fixedModel: string | undefined;
  readonly #modelNamed: (name: string) => LanguageModel;
  readonly #options: AISDKProviderOptions;
  readonly #input = new AdapterInput(this.name);

  constructor(model: LanguageModel | ((name: string) => LanguageModel), options: AISDKProviderOptions = {}) {
    this.#options = options;
    if (typeof model === "function") {
      this.#modelNamed = model;
      return;
    }
    this.#modelNamed = () => model;
    this.fixedModel = typeof model === "string" ? model : model?.modelId;
    if (!this.fixedModel)
      throw this.fault("provider-invalid", "takes a model of the AI SDK, or a function from a name to a model.");
  }

  async generate(request: ProviderRequest, context?: ProviderContext): Promise<ProviderResponse> {
    const call = this.callOf(request, context);
    const deadline = new Deadline(this.name, request);
    try {
      const { steps } = await deadline.race(generateText({ ...call, abortSignal: deadline.signal }));
      return responseOf(this.lastOf(steps), new Answer(), deadline);
    } catch (error) {
      throw this.failure(error, deadline);
    } finally {
      deadline.end();
    }
  }

  async *stream(request: ProviderRequest, context?: ProviderContext): AsyncGenerator<ProviderChunk> {
    const call = this.callOf(request, context);
    const deadline = new Deadline(this.name, request);
    const answer = new Answer();
    try {
      // An error also arrives as a part, where it is thrown. By default the SDK would print it too.
      const result = streamText({ ...call, abortSignal: deadline.signal, onError: () => {} });
      for await (const part of result.fullStream) {
        if (part.type === "error") throw part.error;
        if (part.type !== "text-delta" || !part.text) continue;
        answer.timing.first_token_ms ??= deadline.elapsed;
        yield { delta: part.text, done: false };
      }
      deadline.signal.throwIfAborted();
      const step = this.lastOf(await result.steps);
      if (step.finishReason === "other" && step.rawFinishReason === undefined)
        throw this.fault("provider-interrupted", "ended its stream before the answer was complete.");
      yield { delta: "", done: true, response: responseOf(step, answer, deadline) };
    } catch (error) {
      throw this.failure(error, deadline);
    } finally {
      deadline.end();
    }
  }

  private callOf(
    request: ProviderRequest,
    context: ProviderContext | undefined,
  ): Parameters<typeof generateText<ToolSet>>[0] & Parameters<typeof streamText<ToolSet>>[0] {
    const { fixedModel } = this;
    const options = this.#input.options({ ...request, model: request.model ?? fixedModel }, context);
    if (fixedModel && options.model !== fixedModel) {
      const problem = `holds the model "${fixedModel}", and was asked for "${options.model}".`;
      throw this.fault("request-invalid", `${problem} To choose by name, give it a function from a name to a model.`);
    }
    const { output, ...call } = toAISDK(this.#input.prompt(request), {
      ...options,
      model: this.#modelNamed(options.model),
    });
    const { maxRetries, headers } = this.#options;
    return { ...call, maxRetries, headers, output: output && { ...output, ...UNPARSED } };
  }

  private lastOf(steps: Step[]): Step {
    const step = steps.at(-1);
    if (step && step.finishReason !== "error") return step;
    throw this.fault(
      "provider-failed",
      `ended the answer with an error (${step?.rawFinishReason ?? "no reason given"}).`,
    );
  }

  private failure(error: unknown, { signal }: Deadline): unknown {
    if (signal.aborted) return signal.reason;
    if (error instanceof PromptPackError) return error;
    return Object.assign(this.fault("provider-failed", `failed: ${excerptOf(errorText(error))}`), { cause: error });
  }

  private fault(code: PromptPackError["code"], problem: string): PromptPackError {
    return new PromptPackError(code, `The provider "${this.name}" ${problem}`);
  }
}
