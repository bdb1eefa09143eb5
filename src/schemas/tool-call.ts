import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { PromptPackError } from "../runtime/error.js";
import type { ToolsOf } from "../runtime/prompt-types.js";
import { own } from "../template/values.js";
import { type Checked, checkData, checkJson } from "./data.js";

type Equipped = Partial<Pick<AssembledPrompt, "allowedTools" | "tools" | "toolPolicy">>;

/** A call to one of these tools. Testing its `name` narrows its `arguments`. */
export type ParsedToolCall<Tools = Record<string, unknown>> = {
  [Name in keyof Tools & string]: { id: string | undefined; name: Name; arguments: Tools[Name] };
}[keyof Tools & string];

/** @internal */
export const callableTools = ({ allowedTools = [], toolPolicy }: Equipped): string[] =>
  allowedTools.filter((name) => !toolPolicy?.blocklist?.includes(name));

/** @internal `given` is an object or JSON text. A problem's words follow "the call to NAME". */
export function checkCall(prompt: Equipped, name: string, given: unknown): Checked {
  const callable = callableTools(prompt);
  if (!callable.includes(name))
    return { problem: `names none of the prompt's tools (${callable.join(", ") || "it has none"})` };
  const schema = { type: "object", ...prompt.tools?.find((tool) => tool.name === name)?.parameters };
  // For a tool without arguments, some models write nothing at all.
  return typeof given === "string" ? checkJson(schema, given.trim() || "{}") : checkData(schema, given ?? {});
}

const firstField = (holder: unknown, ...names: string[]): unknown =>
  names.map((name) => own(holder, name)).find((value) => value !== undefined);

/**
 * Holds a call against its tool's schema. It takes a call as the engine or any adapter's SDK gives it. A call that breaks
 * the schema, or is to a tool that the prompt does not allow, throws `tool-call-invalid`.
 *
 * @example
 * const call = parseToolCall(prompt, message.tool_calls[0]);
 * if (call.name === "find_order") await findOrder(call.arguments.id);
 */
export function parseToolCall<Prompt extends AssembledPrompt>(
  prompt: Prompt,
  call: object,
): ParsedToolCall<ToolsOf<Prompt>> {
  if (!Array.isArray(prompt?.allowedTools))
    throw new PromptPackError("request-invalid", "parseToolCall takes a prompt from load() or loadWithVars().");
  const { taskType } = prompt;
  const invalid = (subject: string, problem: string): PromptPackError =>
    new PromptPackError("tool-call-invalid", `Prompt "${taskType}": ${subject} ${problem}.`, { prompt: taskType });
  const fields = firstField(call, "function", "functionCall") ?? call;
  const name = firstField(fields, "name", "toolName");
  if (typeof name !== "string") throw invalid("the call", "has no tool's name");
  const { value, problem } = checkCall(prompt, name, firstField(fields, "arguments", "args", "input"));
  if (problem) throw invalid(`the call to ${JSON.stringify(name)}`, problem);
  const id = firstField(call, "call_id", "toolCallId", "id") ?? own(fields, "id");
  return { id, name, arguments: value } as ParsedToolCall<ToolsOf<Prompt>>;
}
