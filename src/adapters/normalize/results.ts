import { isRecord, type Values } from "../../runtime/values.js";
import { isContentPart, readContent } from "./parts.js";
import { extrasOf, type Invalid, jsonText, type Part, recordOf, stringOf, type ToolCall, type Turn } from "./turn.js";

const RESULT_FIELDS = [
  ...["type", "id", "status", "tool_use_id", "toolCallId", "call_id", "toolName", "functionResponse"],
  ...["content", "output", "result", "is_error", "isError", "caller", "created_by"],
];

export const isResult = (part: unknown): boolean =>
  isRecord(part) && (!!part.functionResponse || /^(tool[-_]result|function_call_output)$/.test(`${part.type}`));

/** A tool may return rows that have a `text` or a `type`, so a list is content only if all in it are content parts. */
export function readOutput(output: unknown, path: string, invalid: Invalid): Part[] {
  const isContent =
    Array.isArray(output) &&
    output.some(isContentPart) &&
    output.every((part) => typeof part === "string" || isContentPart(part));
  return readContent(isContent ? output : jsonText(output), path, invalid);
}

function outputPartsOf(part: Values, path: string, invalid: Invalid): Part[] {
  const { type, value, reason } = recordOf(part.output);
  // Only the AI SDK wraps an output, and says what it is.
  if (type && part.type === "tool-result") {
    return readContent(type === "content" ? value : jsonText(value ?? reason), path, invalid);
  }
  if (Array.isArray(part.content) && part.content.length === 0) return [];
  const data = part.result ?? recordOf(part.functionResponse).response;
  if (data !== undefined) return readContent(jsonText(data), path, invalid);
  return readOutput(part.content ?? part.output, path, invalid);
}

/** A tool result as Anthropic, Gemini, the Responses API and the AI SDK spell it. */
export function readResult(part: Values, path: string, invalid: Invalid): Turn {
  const gemini = recordOf(part.functionResponse);
  const response = recordOf(gemini.response);
  const outputType = part.type === "tool-result" ? stringOf(recordOf(part.output).type) : undefined;
  const parts = [
    ...outputPartsOf(part, `${path}.content`, invalid),
    ...readContent(gemini.parts, `${path}.parts`, invalid),
  ];
  const result = {
    id: stringOf(part.tool_use_id ?? part.toolCallId ?? part.call_id ?? gemini.id) ?? "",
    name: stringOf(part.toolName ?? gemini.name) ?? "",
    object: gemini.response ? response : undefined,
    failed: !!(part.is_error || part.isError || response.error) || /^(error|execution-denied)/.test(`${outputType}`),
  };
  // Through JSON, because a tool may have returned an object with a `toJSON`.
  const isData = outputType && outputType !== "content";
  const original = isData ? { toAISDK: { output: JSON.parse(jsonText(part.output)) } } : undefined;
  return { role: "tool", parts, result, path, original, extras: extrasOf(part, RESULT_FIELDS) };
}

/** Some providers match a result to its call by id and others by name, so each result gets both. */
export function linkResults(turns: Turn[], invalid: Invalid): void {
  const open: ToolCall[] = [];
  for (const { parts, result, path } of turns) {
    open.push(...parts.filter((part) => part.type === "call"));
    if (!result) continue;
    const index = open.findIndex(({ id, name }) => (result.id ? id === result.id : name === result.name));
    const [call] = index < 0 ? [] : open.splice(index, 1);
    if (call) Object.assign(result, { id: call.id, name: call.name, isIdMadeUp: call.isIdMadeUp });
    else if (!result.id) invalid(path, "is a tool result without a tool_call_id");
  }
}
