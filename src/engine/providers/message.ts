import { jsonText } from "../../adapters/normalize/turn.js";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import type { Values } from "../../runtime/values.js";
import type { AssistantMessage, ProviderResponse, ToolCall } from "./provider.js";

/** A call in the shape of Chat Completions, which every adapter reads. */
export const chatCallOf = ({ id, name, arguments: given }: ToolCall): Values => ({
  id,
  type: "function",
  function: { name, arguments: jsonText(given) },
});

/** For APIs that take arguments only as an object, so that a broken call can still go back with its error. */
export const argumentsObject = ({ arguments: given }: ToolCall): Values =>
  typeof given === "string" ? { INVALID_JSON: given } : structuredClone(given);

/** The message of a response that has none: one from a custom provider, or from an older recording. */
export const plainMessage = ({ text, toolCalls = [] }: ProviderResponse): AssistantMessage =>
  compact({ role: "assistant", content: text, tool_calls: unlessEmpty(toolCalls.map(chatCallOf)) });
