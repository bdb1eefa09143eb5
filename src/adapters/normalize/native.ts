import type { Values } from "../../runtime/values.js";
import { type Native, recordOf, stringOf } from "./turn.js";

/* Parts that only the SDK which made them understands. They go back to it as they are. */

const ANTHROPIC_BLOCKS =
  /^(server_tool_use|mcp_tool_use|\w+_tool_result|search_result|container_upload|tool_reference|compaction)$/;
const RESPONSES_ITEMS =
  /^(?!function_call|tool_call$)(\w+_call(_output)?|mcp_\w+|program(_output)?|tool_search_output|additional_tools|item_reference)$/;
const GEMINI_FIELDS = ["executableCode", "codeExecutionResult", "toolCall", "toolResponse"];

/** These record what the app did, and no model reads them. */
const BOOKKEEPING: Record<string, string> = {
  "tool-approval-request": "toAISDK",
  "tool-approval-response": "toAISDK",
  input_json_delta: "toLangChain",
};

export const isResponsesItem = ({ type }: Values): boolean =>
  type === "reasoning" || type === "compaction" || RESPONSES_ITEMS.test(`${type}`);

function reasonerOf(part: Values): string | undefined {
  if (part.thought) return "toGemini";
  if (part.type === "thinking" || part.type === "redacted_thinking") return "toAnthropic";
  if (part.type !== "reasoning") return undefined;
  // Three SDKs have a part of this type, each with fields of its own.
  return "summary" in part ? "toOpenAIResponses" : "text" in part ? "toAISDK" : "toLangChain";
}

/** The adapter for a server-side tool's block, or for a file that was uploaded to the provider. */
function ownerOf(part: Values): string | undefined {
  const type = stringOf(part.type) ?? "";
  if (part.providerExecuted) return "toAISDK";
  if (GEMINI_FIELDS.some((field) => part[field])) return "toGemini";
  if (type === "non_standard" || type.startsWith("server_tool_call")) return "toLangChain";
  if (RESPONSES_ITEMS.test(type) || "encrypted_content" in part) {
    return type === "mcp_tool_use" || type === "mcp_tool_result" ? "toAnthropic" : "toOpenAIResponses";
  }
  if (ANTHROPIC_BLOCKS.test(type) || /^(file|content)$/.test(`${recordOf(part.source).type}`)) return "toAnthropic";
  if (type.startsWith("input_") && part.file_id) return "toOpenAIResponses";
  return recordOf(part.file).file_id ? "toOpenAI" : undefined;
}

export function readNative(part: Values, path: string): Native | undefined {
  const reasoner = reasonerOf(part);
  const keeper = Object.hasOwn(BOOKKEEPING, `${part.type}`) ? BOOKKEEPING[`${part.type}`] : undefined;
  const adapter = reasoner ?? keeper ?? ownerOf(part);
  if (!adapter) return undefined;
  // LangChain numbers the blocks of a stream, and Anthropic refuses that field.
  const { index: _, ...block } = structuredClone(part);
  return { type: reasoner ? "reasoning" : "native", adapter, block, isBookkeeping: !!keeper, path, extras: {} };
}
