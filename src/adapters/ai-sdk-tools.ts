import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import type { AISchema } from "./ai-sdk-schemas.js";
import {
  laterChoice,
  limitReached,
  notRun,
  type ToolFunction,
  type ToolFunctions,
  type ToolLimits,
  toolFunctions,
  toolLimits,
} from "./tool-loop.js";

/** What the SDK gives a tool's function beside the arguments. */
export interface AIToolContext {
  toolCallId: string;
  /** The messages that led to the call, without the system's. */
  messages: { role: string; content: string | { type: string }[] }[];
  abortSignal?: AbortSignal;
  experimental_context?: unknown;
}

export type AIToolFunctions<Tools> = ToolFunctions<Tools, AIToolContext>;

export interface AITool<Input = unknown> {
  description: string;
  inputSchema: AISchema<Input>;
  strict?: boolean;
}

/** The SDK reads a result's type from `execute`, which may give its value in parts. */
type ResultOf<Returned> = Returned extends AsyncIterable<infer Part> ? Part : Awaited<Returned>;

type Running<Input, Given> = Given extends (...args: never[]) => infer Returned
  ? {
      execute(
        input: Input,
        context: AIToolContext,
      ): AsyncIterable<ResultOf<Returned>> | PromiseLike<ResultOf<Returned>> | ResultOf<Returned>;
    }
  : unknown;

/** Each tool with its own type. Without `execute`, any string may index them, so that callers can add functions in a loop. */
export type AITools<Tools, Execute> = undefined extends Execute
  ? Record<string, AITool<[keyof Tools] extends [never] ? unknown : Tools[keyof Tools]>>
  : {
      [Name in keyof Tools]: AITool<Tools[Name]> &
        Running<Tools[Name], Name extends keyof Execute ? Execute[Name] : undefined>;
    };

type Steps = { steps: { toolCalls: unknown[] }[] };

/** The SDK's settings that hold its loop within the prompt's `tool_policy`. */
export interface AILoop {
  stopWhen?(state: Steps): boolean;
  prepareStep?(state: Steps): { toolChoice: "auto" | "none" } | undefined;
}

const usedBy = (steps: Steps["steps"]): ToolLimits => ({
  rounds: steps.length,
  calls: steps.reduce((sum, { toolCalls }) => sum + toolCalls.length, 0),
});

function usedSinceUser(messages: AIToolContext["messages"]): ToolLimits {
  const steps = messages.slice(messages.findLastIndex(({ role }) => role === "user") + 1).map(({ content }) => ({
    toolCalls: typeof content === "string" ? [] : content.filter(({ type }) => type === "tool-call"),
  }));
  return usedBy(steps.filter(({ toolCalls }) => toolCalls.length > 0));
}

/** Gives the tools their functions. Nothing is counted in the request itself, so it can be sent more than once. */
export function withToolLoop<Request extends { tools?: Record<string, AITool> }>(
  request: Request,
  prompt: AssembledPrompt,
  execute: unknown,
): Request & AILoop {
  if (execute === undefined) return request;
  const functions = toolFunctions<AIToolContext>(prompt, execute);
  if (!request.tools || functions.size === 0) return request;
  const limits = toolLimits(prompt);
  // The calls of one step share one list of messages.
  const counts = new WeakMap<object, ToolLimits>();
  const limited =
    (run: ToolFunction<AIToolContext>): ToolFunction<AIToolContext> =>
    (input, context) => {
      const used = counts.get(context.messages) ?? usedSinceUser(context.messages);
      counts.set(context.messages, { ...used, calls: used.calls + 1 });
      const limit = limitReached(limits, used);
      if (limit) throw new Error(notRun(limit));
      return run(input, context);
    };
  const tools = Object.entries(request.tools).map(([name, tool]) => {
    const run = functions.get(name);
    return [name, run ? { ...tool, execute: limited(run) } : tool];
  });
  return {
    ...request,
    tools: Object.fromEntries(tools),
    stopWhen: ({ steps }) => limitReached(limits, usedBy(steps.slice(0, -1))) !== undefined,
    prepareStep: ({ steps }) => (steps.length > 0 ? { toolChoice: laterChoice(limits, usedBy(steps)) } : undefined),
  };
}
