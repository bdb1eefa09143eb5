import type { AdapterOptions } from "../adapters/options.js";
import type { ToolFunctions } from "../adapters/tool-loop.js";
import type { PromptState } from "../format/index.js";
import type { CheckedName, CheckedVars, FieldOf, UnlessGeneric, VarsOf } from "../runtime/prompt-types.js";
import type { HydrateOptions } from "./hydrator.js";
import type { OutputPolicy } from "./policy/policy.js";
import type { ProcessingContext, ValidationResult } from "./policy/processor.js";
import type { ProviderName } from "./providers/descriptor.js";
import type { AssistantMessage, Provider, ProviderContext, ProviderResponse, ToolCall } from "./providers/provider.js";
import type { ToolContext, ToolMessage, ToolResult } from "./tool-turn.js";
import type { ValidatorHandler, Verdict } from "./validators/index.js";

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

export interface RunOptions<Tools = Record<string, unknown>> extends HydrateOptions, Pick<AdapterOptions, "input"> {
  signal?: AbortSignal;
  /** A function for each tool that the engine should run, by name. */
  execute?: ToolFunctions<Tools, ToolContext>;
}

export interface GenerationResult<Output = unknown> extends ProviderResponse {
  /** The cleaned answer. */
  text: string;
  /** An accepted answer, parsed if the prompt has an `output_schema`. Absent while there are `toolCalls`. */
  output?: Output;
  accepted: boolean;
  /** Why it is not accepted. */
  reason?: string;
  /** What was sent, as text. */
  prompt: string;
  route?: string;
  model?: string;
  /** The last answer's calls, which the engine has not run. */
  toolCalls: ToolCall[];
  /** The calls of the rounds before it. */
  toolResults: ToolResult[];
  /** Those rounds as messages, and last `message`. */
  messages: (AssistantMessage | ToolMessage)[];
  /** The last answer as the model gave it, with its calls and signed reasoning. Append it to the history. */
  message: AssistantMessage;
  verdicts: Verdict[];
  /** How often the model was asked. `usage` and `timing.total_ms` cover every attempt. */
  attempts: number;
}

export type GenerationChunk<Output = unknown> =
  { delta: string; done: false; result?: undefined } | { delta: ""; done: true; result: GenerationResult<Output> };

/** What `Prompts` says of a prompt, if its name is known before the program runs. */
export type EngineTypes<P, TaskType> = string extends TaskType ? unknown : P[TaskType & keyof P];

export type EngineOutput<Types> = FieldOf<Types, "output", unknown>;
export type EngineTools<Types> = FieldOf<Types, "tools", Record<string, unknown>>;

type CheckedState<Types, Given> = Types extends { vars: object; sections?: undefined }
  ? Omit<PromptState, "vars"> & { vars?: CheckedVars<Given, VarsOf<Types>> }
  : PromptState;

/** A state whose `vars` are the prompt's own. */
export type EngineState<Types, Given> = UnlessGeneric<Types, CheckedState<Types, Given>, PromptState>;

/** The options, with their names checked if they are literals. */
export interface CheckedOptions<P, TaskType, Name> extends Omit<EngineOptions, "prompt" | "provider"> {
  /** The task type. A source with one prompt needs none. */
  prompt?: UnlessGeneric<P, CheckedName<TaskType, keyof P & string>, string>;
  /** A provider, or the name of a built-in one. Only `run` and `stream` need it. */
  provider?: Provider | CheckedName<Name, ProviderName>;
}
