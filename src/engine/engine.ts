import type { PackValidator, PromptState } from "../format/index.js";
import { PromptPackError } from "../runtime/error.js";
import type { ByMembers, PromptTypes, TaskTypeOf, UntypedPrompts } from "../runtime/prompt-types.js";
import type { Registry } from "../runtime/registry.js";
import { checkOutput } from "../schemas/output.js";
import { callProvider, streamProvider } from "./call.js";
import { type HydrateOptions, Hydrator, type PromptSource } from "./hydrator.js";
import type { ExportOptions, LibrettoSource } from "./libretto-file.js";
import { OutputPolicy } from "./policy/policy.js";
import { OutputProcessor, type ProcessingContext } from "./policy/processor.js";
import { createProvider } from "./providers/index.js";
import { plainMessage } from "./providers/message.js";
import type { Provider, ProviderContext, ProviderRequest, ProviderResponse } from "./providers/provider.js";
import { addUsage, textTokens } from "./providers/usage.js";
import { requestOf, turnsOf } from "./request.js";
import { ToolTurn } from "./tool-turn.js";
import { transcript } from "./transcript.js";
import type {
  CheckedOptions,
  EngineOptions,
  EngineOutput,
  EngineState,
  EngineTools,
  EngineTypes,
  GenerationChunk,
  GenerationResult,
  Processor,
  RunOptions,
} from "./types.js";
import { runValidators, type Verdict } from "./validators/index.js";

/** All that is settled before the model is asked. */
interface Plan {
  provider: Provider;
  /** The first request. */
  request: ProviderRequest;
  tools: ToolTurn;
  /** The request with the rounds of tool calls so far. */
  nextRequest(): ProviderRequest;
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

/** Rejected attempts and rounds of tool calls cost tokens and time too. */
const after = (earlier: GenerationResult, last: GenerationResult): GenerationResult => ({
  ...last,
  attempts: earlier.attempts + 1,
  usage: addUsage(earlier.usage, last.usage),
  timing: { ...last.timing, total_ms: (earlier.timing?.total_ms ?? 0) + (last.timing?.total_ms ?? 0) },
});

/** A round adds only its cost to the result. */
async function runRound(
  response: ProviderResponse,
  { tools }: Plan,
  earlier: GenerationResult,
): Promise<GenerationResult> {
  await tools.run(response);
  return after(earlier, { ...earlier, usage: response.usage, timing: response.timing });
}

/**
 * Assembles one prompt, sends it to a provider, runs its tools, and cleans and checks the answer.
 *
 * @example
 * const engine = new Engine(registry, { prompt: "triage", provider: "openai" });
 * const { text, accepted } = await engine.run({ vars: { company: "Acme" } }, { model: "gpt-4o", input: "Hello" });
 */
export class Engine<
  P extends PromptTypes<P> = UntypedPrompts,
  TaskType extends string = TaskTypeOf<P>,
  _ProviderName extends string = string,
> {
  /** Only a type. */
  declare readonly "~prompts"?: ByMembers<P>;
  /** @internal */
  readonly hydrator: Hydrator;
  private readonly provider: Provider | undefined;
  private readonly processor: Processor;
  private readonly handlers: EngineOptions["validators"];
  private readonly providerContext: ProviderContext;

  constructor(source: Registry<P> | PromptSource, options: CheckedOptions<P, TaskType, _ProviderName> = {}) {
    const { prompt, provider, outputProcessor, validators, onUnsupported } = options as EngineOptions;
    this.hydrator = new Hydrator(source, prompt);
    this.provider = typeof provider === "string" ? createProvider(provider) : provider;
    this.processor = outputProcessor ?? new OutputProcessor();
    this.handlers = validators;
    this.providerContext = { onUnsupported };
  }

  /** The prompt as text. No model is called. */
  hydrate<Given extends object = object>(
    state?: EngineState<EngineTypes<P, TaskType>, Given>,
    options?: HydrateOptions,
  ): string {
    return this.hydrator.hydrate(state as PromptState | undefined, options);
  }

  /**
   * Runs the tools that `execute` has functions for, and asks until an answer is accepted, `retries` times at most.
   * A provider's failure throws.
   *
   * @example
   * const { output } = await engine.run({ vars }, { input, execute: { find_order: ({ id }) => find(id) } });
   */
  async run<Given extends object = object>(
    state?: EngineState<EngineTypes<P, TaskType>, Given>,
    options: RunOptions<EngineTools<EngineTypes<P, TaskType>>> = {},
  ): Promise<GenerationResult<EngineOutput<EngineTypes<P, TaskType>>>> {
    const plan = await this.plan(state as PromptState | undefined, options as RunOptions);
    let result = plan.start;
    let answers = 0;
    let isSettled = result.reason !== undefined;
    while (!isSettled) {
      const response = await callProvider(plan.provider, plan.nextRequest(), this.providerContext);
      if (plan.tools.takes(response)) {
        result = await runRound(response, plan, result);
        continue;
      }
      result = after(result, await this.judge(response, plan));
      answers++;
      isSettled = result.accepted || answers >= plan.mostAttempts || result.verdicts.some(({ unusable }) => unusable);
    }
    return result as GenerationResult<EngineOutput<EngineTypes<P, TaskType>>>;
  }

  /** Gives each round's text as the model writes it, and last the cleaned and checked result. It does not retry. */
  async *stream<Given extends object = object>(
    state?: EngineState<EngineTypes<P, TaskType>, Given>,
    options: RunOptions<EngineTools<EngineTypes<P, TaskType>>> = {},
  ): AsyncGenerator<GenerationChunk<EngineOutput<EngineTypes<P, TaskType>>>, void> {
    const plan = await this.plan(state as PromptState | undefined, options as RunOptions);
    let result = plan.start;
    let isSettled = result.reason !== undefined;
    while (!isSettled) {
      const response = yield* streamProvider(plan.provider, plan.nextRequest(), this.providerContext);
      isSettled = !plan.tools.takes(response);
      result = isSettled ? after(result, await this.judge(response, plan)) : await runRound(response, plan, result);
    }
    yield { delta: "", done: true, result: result as GenerationResult<EngineOutput<EngineTypes<P, TaskType>>> };
  }

  private async plan(state: PromptState = {}, given: RunOptions): Promise<Plan> {
    const { hydrator, provider } = this;
    if (typeof provider?.generate !== "function") {
      const message = `Prompt "${hydrator.taskType}" cannot be run without a provider. Pass one as the option "provider".`;
      throw new PromptPackError("provider-missing", message, { prompt: hydrator.taskType });
    }
    const options = { ...given, model: given.model ?? provider.fixedModel };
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
    const tools = new ToolTurn(request.prompt, options.execute, options.signal);
    const nextRequest = (): ProviderRequest => {
      if (tools.messages.length === 0) return request;
      const next = requestOf(
        { ...assembled, usesTools: assembled.usesTools, messages, toolPolicy: tools.policy },
        settings,
        tools.messages,
      );
      return { ...next, signal: options.signal };
    };
    return {
      provider,
      request,
      tools,
      nextRequest,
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
        toolResults: [],
        messages: [],
        message: plainMessage({ text: "" }),
        verdicts,
        attempts: 0,
      },
    };
  }

  private async judge(response: ProviderResponse, plan: Plan): Promise<GenerationResult> {
    const { policy, context, start, tools } = plan;
    const { toolCalls = [], message = plainMessage(response), finishReason, usage, timing, raw } = response;
    const rounds = { toolResults: tools.results, messages: [...tools.messages, message] };
    const calls = toolCalls.map((call) => ({ ...call, arguments: tools.checked(call).arguments }));
    const result = { ...start, ...rounds, toolCalls: calls, message, finishReason, usage, timing, raw, attempts: 1 };
    const isOnlyCalls = toolCalls.length > 0 && response.text.trim() === "";
    const text = isOnlyCalls ? "" : await this.processor.clean(response.text, context, policy);
    const fault = faultOf(response, text !== "" && text !== policy.append_suffix?.trim()) ?? tools.faultOf(toolCalls);
    if (fault || isOnlyCalls) return { ...result, text, accepted: !fault, reason: fault };

    const validation = await this.processor.validate(text, context, policy);
    const verdicts = await runValidators(plan.validators, text, {
      handlers: this.handlers,
      // The words that come with a tool call are not yet the answer that the schema describes.
      outputSchema: toolCalls.length > 0 ? undefined : plan.request.prompt.outputSchema,
      tokens: text === response.text.trim() && toolCalls.length === 0 ? textTokens(response) : undefined,
    });
    const reason = validation.ok ? rejection(verdicts) : validation.reason || "rejected by the output processor";
    const judged = {
      ...result,
      text,
      accepted: reason === undefined,
      reason,
      verdicts: [...start.verdicts, ...verdicts],
    };
    return judged.accepted && toolCalls.length === 0
      ? { ...judged, output: checkOutput(plan.request.prompt, text).value }
      : judged;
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
