import type { Role } from "../../format/index.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { isResponsesItem } from "./native.js";
import { readCall, readContent, readPart } from "./parts.js";
import { isResult, linkResults, readOutput, readResult } from "./results.js";
import { extrasOf, type Invalid, isNative, pick, recordOf, stringOf, type Turn } from "./turn.js";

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
  ...[
    "model",
    "usage",
    "stop_reason",
    "stop_sequence",
    "stop_details",
    "container",
    "diagnostics",
    "context_management",
    "parsed_output",
  ],
  ...["lc_serializable", "lc_kwargs", "lc_namespace", "lc_direct_tool_output"],
];

/** Unwraps LangChain's tuples and its two stored forms. */
function fieldsOf(message: unknown): Values | undefined {
  if (Array.isArray(message)) return message.length === 2 ? { role: message[0], content: message[1] } : undefined;
  if (!isRecord(message)) return undefined;
  if (message.lc && Array.isArray(message.id)) {
    return { ...recordOf(message.kwargs), type: `${message.id.at(-1)}`.replace(/Message(Chunk)?$/, "").toLowerCase() };
  }
  return isRecord(message.data) && !message.role ? { ...message.data, type: message.type } : message;
}

/** LangChain may hold a call twice: in its list, and as the provider's own block, whose input a stream leaves empty. */
function addListedCalls(turn: Turn, fields: Values, invalid: Invalid): void {
  const rawCalls = [recordOf(fields.additional_kwargs).tool_calls].flat().map(recordOf);
  for (const list of ["tool_calls", "invalid_tool_calls"]) {
    const calls = fields[list] ?? [];
    if (!Array.isArray(calls)) invalid(`${turn.path}.${list}`, "is not a list");
    for (const [index, listed] of (calls as unknown[]).entries()) {
      const call = readCall(recordOf(listed), `${turn.path}.${list}[${index}]`, invalid);
      Object.assign(call.extras, pick(rawCalls.find(({ id }) => id === call.id) ?? {}, "extra_content"));
      const twin = turn.parts.filter((part) => part.type === "call").find(({ id }) => id === call.id);
      if (!twin) turn.parts.push(call);
      else if (call.arguments !== "{}") twin.arguments = call.arguments;
    }
  }
}

const isResultOrApproval = (part: unknown): boolean =>
  isResult(part) || recordOf(part).type === "tool-approval-response";

/** The AI SDK puts the result of a tool that the provider ran in the assistant's own message. */
const isServerResult = ({ type, toolCallId }: Values, { parts }: Turn): boolean =>
  type === "tool-result" && !parts.some((part) => part.type === "call" && part.id === toolCallId);

function originalOf(fields: Values): Turn["original"] {
  const { type, role, id, content, response_metadata } = fields;
  const isOutputPart = (part: unknown): boolean => /^(output_text|refusal)$/.test(`${recordOf(part).type}`);
  if (type === "message" && role === "assistant" && id && Array.isArray(content) && content.every(isOutputPart)) {
    // The SDK adds `parsed` to a text, and the API refuses it.
    const parts = content.map(({ parsed: _, ...part }) => part);
    return { toOpenAIResponses: { ...pick(fields, "type", "id", "role", "status", "phase"), content: parts } };
  }
  // A chat model reads its own past answer by these, and finds its signatures in them.
  const isAnswer = type === "ai" && Object.keys(recordOf(response_metadata)).length > 0;
  return isAnswer ? { toLangChain: { id, response_metadata, content } } : undefined;
}

function readMessage(message: unknown, path: string, invalid: Invalid): Turn[] {
  const fields = fieldsOf(message) ?? invalid(path, "is not a message: give an object with a role and content");
  if (isResult(fields)) return [readResult(fields, path, invalid)];
  if (fields.type === "function_call" || (!fields.role && isResponsesItem(fields))) {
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
    original: originalOf(fields),
    extras: { ...extrasOf(fields, USED), ...extrasOf(kwargs, USED), ...recordOf(fields.metadata) },
    instance: typeof fields._getType === "function" ? fields : undefined,
  };

  const results: Turn[] = [];
  const id = stringOf(fields.tool_call_id ?? turn.extras.tool_call_id) ?? "";
  const holdsResults = Array.isArray(content) && content.some(isResultOrApproval);
  if (role === "tool" && !holdsResults) {
    turn.parts = readOutput(content ?? "", `${path}.${key}`, invalid);
  } else if (Array.isArray(content)) {
    for (const [index, part] of content.entries()) {
      const at = `${path}.${key}[${index}]`;
      if (!isResult(part)) turn.parts.push(...readPart(part, at, invalid));
      else if (role === "assistant" && isServerResult(part, turn)) {
        turn.parts.push({ type: "native", adapter: "toAISDK", block: structuredClone(part), path: at, extras: {} });
      } else results.push(readResult(recordOf(part), at, invalid));
    }
  } else {
    turn.parts = readContent(content, `${path}.${key}`, invalid);
  }
  turn.parts.push(...readPart(fields.refusal ?? kwargs.refusal ?? "", `${path}.refusal`, invalid));
  addListedCalls(turn, fields, invalid);
  if (content === undefined && turn.parts.length === 0) return invalid(path, "has no content");

  const last = results.at(-1);
  if (last && turn.parts.length === 0) {
    Object.assign(last.extras, turn.extras);
    return results;
  }
  if (role === "tool" && !(holdsResults && turn.parts.every(isNative))) {
    turn.result = { id, name: turn.name ?? "", failed: fields.status === "error" };
    turn.name = undefined;
    turn.extras = extrasOf(turn.extras, ["tool_call_id"]);
  }
  return role === "assistant" ? [turn, ...results] : [...results, turn];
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
