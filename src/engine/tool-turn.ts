import {
  laterPolicy,
  limitReached,
  notRun,
  type ToolFunction,
  type ToolLimits,
  toolFunctions,
  toolLimits,
} from "../adapters/tool-loop.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { print } from "../runtime/values.js";
import { checkCall } from "../schemas/tool-call.js";
import { plainMessage } from "./providers/message.js";
import type { AssistantMessage, ProviderPrompt, ProviderResponse, ToolCall } from "./providers/provider.js";

/** What a tool's function gets beside the arguments. */
export interface ToolContext {
  toolCallId: string;
  /** The run's own signal. */
  signal?: AbortSignal;
}

/** A call that the engine answered: with what its function gave, or with the reason why it was not run. */
export interface ToolResult extends ToolCall {
  result?: unknown;
  error?: string;
}

/** A tool's result in the shape of Chat Completions, which every adapter reads. */
export interface ToolMessage {
  role: "tool";
  tool_call_id: string;
  content: string;
  status?: "error";
}

/** @internal The rounds of tool calls between one input and its answer. */
export class ToolTurn {
  /** Each round's calls, then their results. */
  readonly messages: (AssistantMessage | ToolMessage)[] = [];
  readonly results: ToolResult[] = [];
  private readonly functions: Map<string, ToolFunction<ToolContext>>;
  private readonly limits: ToolLimits;
  private readonly used: ToolLimits = { rounds: 0, calls: 0 };

  constructor(
    private readonly prompt: ProviderPrompt,
    execute: unknown,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.functions = toolFunctions(prompt, execute ?? {});
    this.limits = toolLimits(prompt);
  }

  /** The prompt's policy, as it holds for the next round. */
  get policy(): ProviderPrompt["toolPolicy"] {
    return laterPolicy(this.prompt, this.used);
  }

  /** Whether this is a round for the engine to run. One with a sound call that has no function is the caller's. */
  takes({ toolCalls = [], finishReason }: ProviderResponse): boolean {
    if (this.functions.size === 0 || toolCalls.length === 0 || limitReached(this.limits, this.used)) return false;
    if (finishReason === "length" || finishReason === "refusal") return false;
    return toolCalls.every((call) => this.functions.has(call.name) || this.checked(call).error !== undefined);
  }

  /** Why these calls cannot be handed to the caller. */
  faultOf(calls: ToolCall[]): string | undefined {
    const limit = calls.length > 0 && this.functions.size > 0 && limitReached(this.limits, this.used);
    if (limit) return `the model still calls tools, but ${limit}`;
    // A prompt that allows no tools says nothing of those that a custom provider adds.
    if (!this.prompt.allowedTools?.length) return undefined;
    return calls.map((call) => this.checked(call).error).find(Boolean);
  }

  /** The call with its arguments as a function would get them, or else with what is wrong. */
  checked(call: ToolCall): ToolResult {
    const { value, problem } = checkCall(this.prompt, call.name, call.arguments);
    if (problem) return { ...call, error: `the call to ${JSON.stringify(call.name)} ${problem}` };
    return { ...call, arguments: value as ToolCall["arguments"] };
  }

  /** Runs a round's calls side by side. If one throws, the others finish before its error is thrown on. */
  async run(response: ProviderResponse): Promise<void> {
    this.signal?.throwIfAborted();
    const outcomes = await Promise.allSettled((response.toolCalls ?? []).map((call) => this.answer(call)));
    const results = outcomes.map((outcome) => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    });
    this.signal?.throwIfAborted();
    this.used.rounds++;
    this.results.push(...results);
    this.messages.push(response.message ?? plainMessage(response), ...results.map((one) => this.messageOf(one)));
  }

  private async answer(given: ToolCall): Promise<ToolResult> {
    const limit = limitReached(this.limits, this.used);
    this.used.calls++;
    if (limit) return { ...given, error: notRun(limit) };
    const call = this.checked(given);
    if (call.error) return call;
    // A function that changes its arguments must not change the history.
    const input = structuredClone(call.arguments);
    const result = await this.functions.get(call.name)?.(input, { toolCallId: call.id, signal: this.signal });
    return { ...call, result };
  }

  private messageOf({ id, name, result, error }: ToolResult): ToolMessage {
    if (error) return { role: "tool", tool_call_id: id, content: `Error: ${error}`, status: "error" };
    try {
      return { role: "tool", tool_call_id: id, content: print(result ?? "null") };
    } catch (cause) {
      const { taskType } = this.prompt;
      const message = `Prompt "${taskType}": the result of the tool "${name}" ${messageOf(cause)}.`;
      throw new PromptPackError("request-invalid", message, { prompt: taskType, cause });
    }
  }
}
