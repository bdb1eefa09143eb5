import type { AdapterOptions } from "../adapters/options.js";
import type { PackValidator, PromptState } from "../format/index.js";
import { PromptPackError } from "../runtime/error.js";
import { callProvider, streamProvider } from "./call.js";
import { type HydrateOptions, Hydrator, type PromptSource } from "./hydrator.js";
import type { ExportOptions, LibrettoSource } from "./libretto-file.js";
import { OutputPolicy } from "./policy/policy.js";
import { OutputProcessor, type ProcessingContext, type ValidationResult } from "./policy/processor.js";
import { createProvider } from "./providers/index.js";
import { plainMessage } from "./providers/message.js";
import type {
  AssistantMessage,
  Provider,
  ProviderContext,
  ProviderRequest,
  ProviderResponse,
  ToolCall,
} from "./providers/provider.js";
import { addUsage, textTokens } from "./providers/usage.js";
import { requestOf, turnsOf } from "./request.js";
import { transcript } from "./transcript.js";
import { runValidators, type ValidatorHandler, type Verdict } from "./validators/index.js";

/** An `OutputProcessor`, or any object with its two methods. */
export interface Processor {
  policy?: OutputPolicy;
  clean(text: string, context: ProcessingContext, policy: OutputPolicy): string | Promise<string>;
  validate(
    text: string,
    context: ProcessingContext,
    policy: OutputPolicy,
  ): ValidationResult | Promise<ValidationResult>;
}

export interface EngineOptions extends ProviderContext {
  /** The task type. A source with one prompt needs none. */
  prompt?: string;
  /** A provider, or the name of a built-in one. Only `run` and `stream` need it. */
  provider?: Provider | string;
  outputProcessor?: Processor;
  /** Handlers for the pack's validators, by type. */
  validators?: Record<string, ValidatorHandler>;
}

export interface RunOptions extends HydrateOptions, Pick<AdapterOptions, "input"> {
  signal?: AbortSignal;
}

export interface GenerationResult extends ProviderResponse {
  /** The cleaned answer. */
  text: string;
  accepted: boolean;
  /** Why it is not accepted. */
  reason?: string;
  /** What was sent, as text. */
  prompt: string;
  route?: string;
  model?: string;
  toolCalls: ToolCall[];
  /** The last answer as the model gave it, with its calls and signed reasoning. Append it to the history. */
  message: AssistantMessage;
  verdicts: Verdict[];
  /** How often the model was asked. `usage` and `timing.total_ms` cover every attempt. */
  attempts: number;
}

export type GenerationChunk =
  { delta: string; done: false; result?: undefined } | { delta: ""; done: true; result: GenerationResult };

/** All that is settled before the model is asked. */
interface Plan {
  provider: Provider;
  request: ProviderRequest;
  policy: OutputPolicy;
  validators: PackValidator[];
  context: ProcessingContext;
  mostAttempts: number;
  /** The result while no model has answered, with the verdicts on the input. */
  start: GenerationResult;
}

const rejection = (verdicts: Verdict[]): string | undefined => verdicts.find(({ rejects }) => rejects)?.reason;

/** Why a response is no answer, whatever the policy says. */
function faultOf({ finishReason, toolCalls = [] }: ProviderResponse, hasText: boolean): string | undefined {
  if (finishReason === "refusal") return "the model refused to answer";
  if (finishReason === "length" && toolCalls.length > 0) return "the token limit cut a tool call short";
  if (finishReason === "length" && !hasText) return "the token limit was reached before any answer";
  const broken = toolCalls.find((call) => typeof call.arguments === "string");
  return broken && `the arguments of the call to "${broken.name}" are not a JSON object`;
}

/** Rejected attempts cost tokens and time too. */
const after = (earlier: GenerationResult, last: GenerationResult): GenerationResult => ({
  ...last,
  attempts: earlier.attempts + 1,
  usage: addUsage(earlier.usage, last.usage),
  timing: { ...last.timing, total_ms: (earlier.timing?.total_ms ?? 0) + (last.timing?.total_ms ?? 0) },
});

/** Assembles one prompt, sends it to a provider, and cleans and checks the answer. */
export class Engine {
  /** @internal */
  readonly hydrator: Hydrator;
  private readonly provider: Provider | undefined;
  private readonly processor: Processor;
  private readonly handlers: EngineOptions["validators"];
  private readonly providerContext: ProviderContext;

  constructor(source: PromptSource, options: EngineOptions = {}) {
    const { prompt, provider, outputProcessor, validators, onUnsupported } = options;
    this.hydrator = new Hydrator(source, prompt);
    this.provider = typeof provider === "string" ? createProvider(provider) : provider;
    this.processor = outputProcessor ?? new OutputProcessor();
    this.handlers = validators;
    this.providerContext = { onUnsupported };
  }

  /** The prompt as text. No model is called. */
  hydrate(state?: PromptState, options?: HydrateOptions): string {
    return this.hydrator.hydrate(state, options);
  }

  /** Asks until an answer is accepted, `retries` times at most. A provider's failure throws. */
  async run(state: PromptState = {}, options: RunOptions = {}): Promise<GenerationResult> {
    const plan = await this.plan(state, options);
    let result = plan.start;
    if (result.reason) return result;
    do {
      const response = await callProvider(plan.provider, plan.request, this.providerContext);
      result = after(result, await this.judge(response, plan));
    } while (!result.accepted && result.attempts < plan.mostAttempts && !result.verdicts.some((v) => v.unusable));
    return result;
  }

  /** Gives the text as the model writes it, and last the cleaned and checked result. It asks only once. */
  async *stream(state: PromptState = {}, options: RunOptions = {}): AsyncGenerator<GenerationChunk, void> {
    const plan = await this.plan(state, options);
    const result = plan.start.reason
      ? plan.start
      : await this.judge(yield* streamProvider(plan.provider, plan.request, this.providerContext), plan);
    yield { delta: "", done: true, result };
  }

  private async plan(state: PromptState, options: RunOptions): Promise<Plan> {
    const { hydrator, provider } = this;
    if (typeof provider?.generate !== "function") {
      const message = `Prompt "${hydrator.taskType}" cannot be run without a provider. Pass one as the option "provider".`;
      throw new PromptPackError("provider-missing", message, { prompt: hydrator.taskType });
    }
    const settings = hydrator.settings(options);
    const assembled = hydrator.assemble(state, options);
    const { validators } = assembled;
    const request = { ...requestOf(assembled, settings, options.input), signal: options.signal };
    const policy = new OutputPolicy(this.processor.policy).mergedWith(hydrator.outputPolicy(options));
    const { messages } = request.prompt;
    const prompt = transcript(messages.length === assembled.messages.length ? assembled.messages : messages);
    const route = options.route ?? undefined;
    const question = (validators.length > 0 ? turnsOf(assembled, messages) : []).findLast(
      ({ role }) => role === "user",
    );
    const verdicts = await runValidators(validators, question?.text ?? "", {
      handlers: this.handlers,
      direction: "input",
    });
    const refused = rejection(verdicts);
    const reason = refused && `the input was not sent: ${refused}`;
    return {
      provider,
      request,
      policy,
      validators,
      context: { prompt, route, state },
      mostAttempts: settings.retries ?? 1,
      start: {
        text: "",
        accepted: false,
        reason,
        prompt,
        route,
        model: request.model,
        toolCalls: [],
        message: plainMessage({ text: "" }),
        verdicts,
        attempts: 0,
      },
    };
  }

  private async judge(response: ProviderResponse, plan: Plan): Promise<GenerationResult> {
    const { policy, context, start } = plan;
    const { toolCalls = [], message = plainMessage(response), finishReason, usage, timing, raw } = response;
    const result = { ...start, toolCalls, message, finishReason, usage, timing, raw, attempts: 1 };
    const isOnlyCalls = toolCalls.length > 0 && response.text.trim() === "";
    const text = isOnlyCalls ? "" : await this.processor.clean(response.text, context, policy);
    const fault = faultOf(response, text !== "" && text !== policy.append_suffix?.trim());
    if (fault || isOnlyCalls) return { ...result, text, accepted: !fault, reason: fault };

    const validation = await this.processor.validate(text, context, policy);
    const verdicts = await runValidators(plan.validators, text, {
      handlers: this.handlers,
      // The words that come with a tool call are not yet the answer that the schema describes.
      outputSchema: toolCalls.length > 0 ? undefined : plan.request.prompt.outputSchema,
      tokens: text === response.text.trim() && toolCalls.length === 0 ? textTokens(response) : undefined,
    });
    const reason = validation.ok ? rejection(verdicts) : validation.reason || "rejected by the output processor";
    return { ...result, text, accepted: reason === undefined, reason, verdicts: [...start.verdicts, ...verdicts] };
  }
}

/** An engine for a promptlibretto registry: parsed JSON, JSON text, or the path of its file. */
export const loadRegistry = (source: LibrettoSource, options?: EngineOptions): Engine => new Engine(source, options);

/** `Engine.hydrate` as a function. It reads the source on each call, so keep an engine for repeated use. */
export const hydrate = (
  source: PromptSource,
  state?: PromptState,
  options: HydrateOptions & Pick<EngineOptions, "prompt"> = {},
): string => new Hydrator(source, options.prompt).hydrate(state, options);

/** A sectioned prompt as promptlibretto's JSON. */
export const exportJson = (
  source: Engine | PromptSource,
  options: ExportOptions & Pick<EngineOptions, "prompt"> = {},
): string => (source instanceof Engine ? source.hydrator : new Hydrator(source, options.prompt)).exportJson(options);
