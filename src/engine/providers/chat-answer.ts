import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { PromptPackError } from "../../runtime/error.js";
import { compact, parseJson, unlessEmpty } from "../../runtime/objects.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { type Answer, type ArrivingCall, listOf, type MessageWriter, numberOf } from "./answer.js";
import { chatCallOf } from "./message.js";
import type { FinishReason } from "./provider.js";

const FINISH_REASONS: Record<string, FinishReason> = {
  length: "length",
  model_length: "length",
  content_filter: "refusal",
};

/** The call that a streamed piece belongs to. Not every server numbers its calls, and some give them all 0. */
function continuedCall(piece: Values, calls: ArrivingCall[]): ArrivingCall | undefined {
  const { index, id } = piece;
  const { name, arguments: text } = recordOf(piece.function);
  const candidates = calls.filter((call) => index == null || call.index === index);
  const known = id ? candidates.find((call) => call.id === id) : undefined;
  const last = candidates.at(-1);
  if (known || !name || !last?.name) return known ?? last;
  // Some servers repeat the name in every piece, so a name alone does not open a call.
  const isAnother = (id && last.id) || name !== last.name || (text && isRecord(parseJson(last.arguments)));
  return isAnother ? undefined : last;
}

function readCall(piece: Values, answer: Answer, isStream: boolean): void {
  const { name, arguments: text } = recordOf(piece.function);
  const continued = isStream ? continuedCall(piece, answer.calls) : undefined;
  const call = continued ?? { index: piece.index, name: "", arguments: "" };
  if (!continued) answer.calls.push(call);
  call.id ||= stringOf(piece.id);
  call.name ||= stringOf(name) ?? "";
  call.arguments += jsonText(text ?? "");
  // Gemini's signature.
  if (piece.extra_content) call.extras = { extra_content: piece.extra_content };
}

/** OpenRouter streams each entry of `reasoning_details` in pieces that share a type and an index. */
function joinDetails(details: unknown[], pieces: unknown[]): unknown[] {
  for (const piece of pieces.map(recordOf)) {
    const last = recordOf(details.at(-1));
    const field = own({ "reasoning.text": "text", "reasoning.summary": "summary" }, `${piece.type}`);
    if (field && last.type === piece.type && last.index === piece.index && !last.signature) {
      const given = Object.entries(piece).filter(([, value]) => value);
      Object.assign(last, Object.fromEntries(given), { [field]: `${last[field] ?? ""}${piece[field] ?? ""}` });
    } else details.push({ ...piece });
  }
  return details;
}

/** The fields in which servers that imitate OpenAI keep the reasoning that they want back. */
function readReasoning(message: Values, { extras }: Answer, isStream: boolean): void {
  const { fields } = extras;
  extras.append("reasoning_content", message.reasoning_content);
  extras.append("reasoning", message.reasoning || undefined);
  if (message.extra_content) fields.extra_content = message.extra_content;
  const details = listOf(message.reasoning_details);
  if (details.length > 0)
    fields.reasoning_details = isStream ? joinDetails(listOf(fields.reasoning_details), details) : details;
}

function readUsage({ usage, timings }: Values, answer: Answer): void {
  const { prompt_tokens_details: input, completion_tokens_details: output, ...counts } = recordOf(usage);
  // llama.cpp may count only in `timings`, where `prompt_n` leaves out what was cached.
  const evaluated = numberOf(own(timings, "prompt_n"));
  const reused = numberOf(own(timings, "cache_n"));
  const prompt = numberOf(counts.prompt_tokens) ?? (evaluated === undefined ? undefined : evaluated + (reused ?? 0));
  const completion = numberOf(counts.completion_tokens ?? own(timings, "predicted_n"));
  // Gemini and xAI count reasoning in the total, but not in the completion.
  const surplus = Math.max((numberOf(counts.total_tokens) ?? 0) - (prompt ?? Infinity) - (completion ?? Infinity), 0);
  answer.count({
    prompt_tokens: prompt,
    completion_tokens: completion === undefined ? undefined : completion + surplus,
    cached_tokens: own(input, "cached_tokens") ?? counts.prompt_cache_hit_tokens ?? reused,
    cache_write_tokens: own(input, "cache_write_tokens"),
    reasoning_tokens: own(output, "reasoning_tokens") ?? counts.reasoning_tokens ?? (surplus || undefined),
  });
}

/** Reads a chat completion, whose choice has a `message`, or a chunk of one, whose choice has a `delta`. */
export function readChat(body: Values, answer: Answer, field: "message" | "delta"): string {
  const choice = recordOf(listOf(body.choices).find((choice) => !own(choice, "index")));
  const message = recordOf(choice[field]);
  const { content, refusal, tool_calls } = message;
  const isStream = field === "delta";
  if (choice.finish_reason === "error")
    throw new PromptPackError("provider-failed", "The provider ended the answer with an error.");
  for (const piece of listOf(tool_calls)) readCall(recordOf(piece), answer, isStream);
  readReasoning(message, answer, isStream);
  readUsage(body, answer);
  if (refusal) answer.finishReason = "refusal";
  if (choice.finish_reason && answer.finishReason !== "refusal")
    answer.finishReason = own(FINISH_REASONS, `${choice.finish_reason}`) ?? answer.finishReason ?? "stop";
  answer.isComplete = !isStream && (choice.message ?? choice.text) != null;
  const parts = listOf(content).map((part) => stringOf(own(part, "text")) ?? "");
  return (stringOf(content) ?? stringOf(choice.text) ?? parts.join("")) + (stringOf(refusal) ?? "");
}

export const writeChatMessage: MessageWriter = ({ text, extras, calls }, toolCalls) =>
  compact({
    role: "assistant",
    content: text.toString(),
    ...extras.whole(),
    tool_calls: unlessEmpty(
      toolCalls.map((call, index) => {
        // The model's own text, spaces included, is what a provider's cache knows.
        const { arguments: written, extras: fields } = calls[index] ?? {};
        return { ...chatCallOf({ ...call, arguments: written || call.arguments }), ...fields };
      }),
    ),
  });
