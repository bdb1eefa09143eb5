import { parseJson } from "../../runtime/objects.js";
import { isRecord } from "../../runtime/values.js";
import type { FinishReason, ProviderResponse, Timing, ToolCall } from "./provider.js";

const PIECES_PER_JOIN = 1024;

/** Joins small pieces now and then, because `+=` keeps a node for each that is larger than its text. */
export class TextBuffer {
  private joined = "";
  private pieces: string[] = [];

  add(piece: string): void {
    if (this.pieces.push(piece) === PIECES_PER_JOIN) this.toString();
  }

  toString(): string {
    this.joined += this.pieces.join("");
    this.pieces = [];
    return this.joined;
  }
}

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const numberOf = (value: unknown): number | undefined => (typeof value === "number" ? value : undefined);

/** What has arrived of one answer, whole or in events. */
export class Answer {
  readonly text = new TextBuffer();
  /** By their place in the answer. `arguments` is JSON text, which a stream sends in pieces. */
  readonly calls = new Map<unknown, { id?: string; name: string; arguments: string }>();
  finishReason?: FinishReason;
  promptTokens?: number;
  completionTokens?: number;
  timing: Partial<Timing> = {};
  raw: unknown;
  /** Whether the provider has said that this is all. */
  isComplete = false;

  response(total_ms: number): ProviderResponse {
    const { promptTokens: prompt_tokens = 0, completionTokens: completion_tokens = 0, finishReason = "stop" } = this;
    const toolCalls = Array.from(this.calls.values(), ({ id, name, arguments: text }, index): ToolCall => {
      const parsed = parseJson(text || "{}");
      return { id: id || `call_${index}`, name, arguments: isRecord(parsed) ? parsed : text };
    });
    return {
      text: this.text.toString(),
      toolCalls,
      finishReason: finishReason === "stop" && toolCalls.length > 0 ? "tool_calls" : finishReason,
      ...((this.promptTokens ?? this.completionTokens) !== undefined && {
        usage: { prompt_tokens, completion_tokens, total_tokens: prompt_tokens + completion_tokens },
      }),
      timing: { total_ms, ...this.timing },
      raw: this.raw,
    };
  }
}
