import type { ToolSettings } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { PromptPackError } from "../runtime/error.js";
import { nearestName } from "../runtime/nearest.js";
import { compact } from "../runtime/objects.js";
import { isRecord } from "../runtime/values.js";
import { callableTools } from "../schemas/tool-call.js";

/* What the engine's tool loop and the AI SDK's have in common. */

type Looping = Partial<Pick<AssembledPrompt, "taskType" | "allowedTools" | "toolPolicy">>;

/** A function for any of these tools, by name. A tool whose arguments have no type may say what they are. */
export type ToolFunctions<Tools, Context> = {
  [Name in keyof Tools]?: { run(input: Tools[Name], context: Context): unknown }["run"];
};

/** @internal */
export type ToolFunction<Context> = (input: unknown, context: Context) => unknown;

/** @internal */
export interface ToolLimits {
  rounds: number;
  calls: number;
}

/** @internal The limits of one turn of the user's. The defaults are those of the PromptPack schema. */
export const toolLimits = ({ toolPolicy }: Looping): ToolLimits => ({
  rounds: toolPolicy?.max_rounds ?? 5,
  calls: toolPolicy?.max_tool_calls_per_turn ?? 10,
});

/** @internal The limit that allows no further call, in words. */
export function limitReached(limits: ToolLimits, used: ToolLimits): string | undefined {
  if (used.rounds >= limits.rounds) return `max_rounds is ${limits.rounds}`;
  return used.calls >= limits.calls ? `max_tool_calls_per_turn is ${limits.calls}` : undefined;
}

/** @internal What the model is told of a call that is past a limit. */
export const notRun = (limit: string): string => `The call was not run, because ${limit}. Answer with what you have.`;

/** @internal A forced choice holds for the first round only, or the model could never answer. At a limit, it must. */
export const laterChoice = (limits: ToolLimits, used: ToolLimits): "auto" | "none" =>
  limitReached(limits, used) ? "none" : "auto";

/** @internal The prompt's policy, as it holds for a round after the first. */
export const laterPolicy = (prompt: Looping, used: ToolLimits): ToolSettings =>
  compact({ ...prompt.toolPolicy, tool_name: undefined, tool_choice: laterChoice(toolLimits(prompt), used) });

/** @internal The caller's functions for the prompt's tools. One object may serve several prompts, so it may hold more. */
export function toolFunctions<Context>(prompt: Looping, execute: unknown): Map<string, ToolFunction<Context>> {
  const { taskType, allowedTools = [] } = prompt;
  const invalid = (problem: string): PromptPackError =>
    new PromptPackError("request-invalid", `Prompt "${taskType}": ${problem}.`, { prompt: taskType });
  if (!isRecord(execute) || execute instanceof Map)
    throw invalid("execute must be an object of functions by tool name");
  const surplus = Object.keys(execute).filter((name) => !allowedTools.includes(name));
  const functions = new Map<string, ToolFunction<Context>>();
  for (const name of callableTools(prompt)) {
    const given = Object.hasOwn(execute, name) || !(name in Object.prototype) ? execute[name] : undefined;
    const misspelt = nearestName(name, surplus);
    if (typeof given === "function") functions.set(name, given.bind(execute));
    else if (given !== undefined) throw invalid(`execute.${name} is not a function`);
    else if (misspelt) throw invalid(`execute has "${misspelt}", but the tool is called "${name}"`);
  }
  return functions;
}
