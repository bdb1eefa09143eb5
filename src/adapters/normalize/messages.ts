import type { Role } from "../../format/index.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { readCall, readContent, readPart } from "./parts.js";
import { extrasOf, type Invalid, jsonText, recordOf, stringOf, type ToolCall, type Turn } from "./turn.js";

const ROLES: Record<string, Role> = {
  system: "system",
  developer: "system",
  user: "user",
  human: "user",
  assistant: "assistant",
  ai: "assistant",
  model: "assistant",
  tool: "tool",
};

/** The fields that the readers below use, then those that only describe a past response. */
const USED = [
  ...["role", "type", "content", "parts", "name", "metadata", "additional_kwargs", "refusal", "tool_calls"],
  ...["tool_call_id", "invalid_tool_calls", "status", "__openai_role__"],
  ...["id", "annotations", "parsed", "response_metadata", "usage_metadata", "tool_call_chunks", "artifact"],
  ...["model", "usage", "stop_reason", "stop_sequence"],
  ...["lc_serializable", "lc_kwargs", "lc_namespace", "lc_direct_tool_output"],
];

const RESULT_FIELDS = [
  ...["type", "id", "status", "tool_use_id", "toolCallId", "call_id", "toolName", "functionResponse"],
  ...["content", "output", "result", "is_error", "isError"],
];

const isResult = (part: unknown): boolean =>
  isRecord(part) && (!!part.functionResponse || /^(tool[-_]result|function_call_output)$/.test(`${part.type}`));

/** A tool result as Anthropic, Gemini, the Responses API and the AI SDK spell it. */
function readResult(part: Values, path: string, invalid: Invalid): Turn {
  const gemini = recordOf(part.functionResponse);
  const response = recordOf(gemini.response);
  const { type: outputType, value, reason } = recordOf(part.output);
  const output = outputType ? (value ?? reason) : (part.content ?? part.output ?? part.result ?? gemini.response);
  const isParts = Array.isArray(output) && (outputType ? outputType === "content" : part.result === undefined);
  const parts = readContent(isParts ? output : jsonText(output), `${path}.content`, invalid);
  const result = {
    id: stringOf(part.tool_use_id ?? part.toolCallId ?? part.call_id ?? gemini.id) ?? "",
    name: stringOf(part.toolName ?? gemini.name) ?? "",
    object: gemini.response ? response : undefined,
    failed: !!(part.is_error || part.isError || response.error) || /^(error|execution-denied)/.test(`${outputType}`),
  };
  parts.push(...readContent(gemini.parts, `${path}.parts`, invalid));
  return { role: "tool", parts, result, path, extras: extrasOf(part, RESULT_FIELDS) };
}

/** Unwraps LangChain's tuples and its two stored forms. */
function fieldsOf(message: unknown): Values | undefined {
  if (Array.isArray(message)) return message.length === 2 ? { role: message[0], content: message[1] } : undefined;
  if (!isRecord(message)) return undefined;
  if (message.lc && Array.isArray(message.id)) {
    return { ...recordOf(message.kwargs), type: `${message.id.at(-1)}`.replace(/Message(Chunk)?$/, "").toLowerCase() };
  }
  return isRecord(message.data) && !message.role ? { ...message.data, type: message.type } : message;
}

function readMessage(message: unknown, path: string, invalid: Invalid): Turn[] {
  const fields = fieldsOf(message) ?? invalid(path, "is not a message: give an object with a role and content");
  if (isResult(fields)) return [readResult(fields, path, invalid)];
  if (fields.type === "function_call" || fields.type === "reasoning") {
    return [{ role: "assistant", parts: readPart(fields, path, invalid), path, extras: {} }];
  }
  const spelled = stringOf(fields.role ?? fields.type);
  const role = own(ROLES, spelled ?? "");
  if (!role)
    return invalid(path, `has ${spelled ? `the role "${spelled}"` : "no role"}: use system, user, assistant or tool`);
  const key = "content" in fields || !fields.parts ? "content" : "parts";
  const content = fields[key];
  const kwargs = recordOf(fields.additional_kwargs);
  const turn: Turn = {
    role,
    parts: [],
    name: stringOf(fields.name),
    developer: spelled === "developer" || kwargs.__openai_role__ === "developer",
    path,
    extras: { ...extrasOf(fields, USED), ...extrasOf(kwargs, USED), ...recordOf(fields.metadata) },
    instance: typeof fields._getType === "function" ? fields : undefined,
  };

  const results: Turn[] = [];
  if (Array.isArray(content)) {
    for (const [index, part] of content.entries()) {
      const at = `${path}.${key}[${index}]`;
      if (isResult(part)) results.push(readResult(recordOf(part), at, invalid));
      else turn.parts.push(...readPart(part, at, invalid));
    }
  } else {
    turn.parts = readContent(role === "tool" ? jsonText(content ?? "") : content, `${path}.${key}`, invalid);
  }
  turn.parts.push(...readPart(fields.refusal ?? kwargs.refusal ?? "", `${path}.refusal`, invalid));
  for (const list of ["tool_calls", "invalid_tool_calls"]) {
    const calls = fields[list] ?? [];
    if (!Array.isArray(calls)) return invalid(`${path}.${list}`, "is not a list");
    for (const [index, fields] of calls.entries()) {
      const call = readCall(recordOf(fields), `${path}.${list}[${index}]`, invalid);
      // LangChain may hold a call twice: here, and as the provider's own block.
      if (!turn.parts.some((part) => part.type === "call" && part.id === call.id)) turn.parts.push(call);
    }
  }
  if (content === undefined && turn.parts.length === 0) return invalid(path, "has no content");

  const last = results.at(-1);
  if (last && turn.parts.length === 0) {
    Object.assign(last.extras, turn.extras);
    return results;
  }
  if (role === "tool") {
    const id = stringOf(fields.tool_call_id ?? turn.extras.tool_call_id) ?? "";
    turn.result = { id, name: turn.name ?? "", failed: fields.status === "error" };
    turn.name = undefined;
    turn.extras = extrasOf(turn.extras, ["tool_call_id"]);
  }
  return role === "assistant" ? [turn, ...results] : [...results, turn];
}

/** Some providers match a result to its call by id and others by name, so each result gets both. */
function linkResults(turns: Turn[], invalid: Invalid): void {
  const open: ToolCall[] = [];
  for (const { parts, result, path } of turns) {
    open.push(...parts.filter((part) => part.type === "call"));
    if (!result) continue;
    const index = open.findIndex(({ id, name }) => (result.id ? id === result.id : name === result.name));
    const [call] = index < 0 ? [] : open.splice(index, 1);
    if (call) Object.assign(result, { id: call.id, name: call.name });
    else if (!result.id) invalid(path, "is a tool result without a tool_call_id");
  }
}

/** The engine gives an answer of the Responses API as one message, with the output items as its content. */
function itemsOf(message: unknown, path: string): [item: unknown, path: string][] {
  const { role, content } = recordOf(message);
  const items: unknown[] = role === "assistant" && Array.isArray(content) ? content : [];
  const isOutput = items
    .map(recordOf)
    .some(({ type, call_id }) => type === "message" || (type === "function_call" && call_id));
  return isOutput ? items.map((item, index) => [item, `${path}.content[${index}]`]) : [[message, path]];
}

/** Reads lists of messages, each under the name that errors give it. */
export function readTurns(lists: Record<string, readonly unknown[]>, invalid: Invalid): Turn[] {
  const turns: Turn[] = [];
  for (const [name, messages] of Object.entries(lists)) {
    for (const [message, path] of messages.flatMap((given, index) => itemsOf(given, `${name}[${index}]`))) {
      for (const turn of readMessage(message, path, invalid)) {
        const previous = turns.at(-1);
        // The Responses API lists each call of one turn as an item of its own.
        if (recordOf(message).type === "function_call" && previous?.role === "assistant") {
          previous.parts.push(...turn.parts);
        } else turns.push(turn);
      }
    }
  }
  linkResults(turns, invalid);
  return turns;
}
