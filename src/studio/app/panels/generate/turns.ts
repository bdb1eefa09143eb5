import { plainMessage } from "../../../../engine/providers/message.js";
import type { AssistantMessage, ToolCall } from "../../../../engine/providers/provider.js";
import { textOf } from "../../../../engine/transcript.js";
import type { Message } from "../../../../runtime/assembled-prompt.js";
import type { Values } from "../../../../runtime/values.js";
import type { AnswerTurn, ToolTurn, Turn } from "../../state/playground.js";

/** A thread as a request's history. An answer that never arrived is left out. */
export const messagesOf = (thread: Turn[]): Values[] =>
  thread.flatMap((turn): Values[] => {
    if (turn.role === "assistant") return turn.message ? [turn.message] : [];
    if (turn.role === "tool") return [{ role: "tool", tool_call_id: turn.callId, content: turn.text }];
    return [{ ...(turn.message ?? { role: "user", content: turn.text }) }];
  });

/** An answer that no model gave here. */
export const writtenAnswer = (text: string, message: AssistantMessage = plainMessage({ text })): AnswerTurn => ({
  role: "assistant",
  status: "edited",
  lane: {},
  text,
  message,
});

/** A test's history as a thread, which sends each message as it is written. */
export const threadOf = (history: Values[]): Turn[] =>
  history.map((message): Turn => {
    const text = textOf(message as unknown as Message);
    if (message.role === "assistant") return writtenAnswer(text, message as AssistantMessage);
    if (message.role === "tool" && typeof message.tool_call_id === "string")
      return { role: "tool", text, callId: message.tool_call_id, name: "a tool" };
    return { role: "user", text, message };
  });

export const lastAnswerOf = (thread: Turn[]): AnswerTurn | undefined =>
  thread.findLast((turn) => turn.role === "assistant");

/** The last answer's calls that have no result yet. */
export function openCallsOf(thread: Turn[]): ToolCall[] {
  const later = thread.slice(thread.findLastIndex(({ role }) => role === "assistant") + 1);
  const isAnswered = ({ id }: ToolCall): boolean => later.some((turn) => turn.role === "tool" && turn.callId === id);
  return lastAnswerOf(thread)?.result?.toolCalls.filter((call) => !isAnswered(call)) ?? [];
}

/** The results stand in the order of their calls, since a test gives them out in that order. */
export function withResult(thread: Turn[], result: ToolTurn): Turn[] {
  const start = thread.findLastIndex(({ role }) => role === "assistant") + 1;
  const ids = lastAnswerOf(thread)?.result?.toolCalls.map(({ id }) => id) ?? [];
  const rank = (turn: Turn): number => (turn.role === "tool" ? ids.indexOf(turn.callId) : -1);
  return [...thread.slice(0, start), ...[...thread.slice(start), result].sort((a, b) => rank(a) - rank(b))];
}

/** Where the user's turns are. */
export const userPositions = (thread: Turn[]): number[] =>
  thread.flatMap(({ role }, position) => (role === "user" ? position : []));

/** The thread without all that came after the user last spoke. */
export const upToLastQuestion = (thread: Turn[]): Turn[] => thread.slice(0, (userPositions(thread).at(-1) ?? -1) + 1);
