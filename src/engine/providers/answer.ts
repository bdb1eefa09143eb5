import { compact, parseJson } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";
import type { AssistantMessage, FinishReason, ProviderResponse, Timing, ToolCall, Usage } from "./provider.js";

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

/** A message, or a part of one, whose texts arrive in pieces. */
export class GrowingObject {
  private readonly texts = new Map<string, TextBuffer>();

  constructor(readonly fields: Values = {}) {}

  /** Ignores a piece that is no string, as a field that an event leaves out is. */
  append(name: string, piece: unknown): void {
    if (typeof piece !== "string") return;
    const text = this.texts.get(name) ?? new TextBuffer();
    text.add(piece);
    this.texts.set(name, text);
  }

  whole(): Values {
    const texts = Array.from(this.texts, ([name, text]) => [name, `${this.fields[name] ?? ""}${text}`]);
    return { ...this.fields, ...Object.fromEntries(texts) };
  }
}

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const numberOf = (value: unknown): number | undefined => (typeof value === "number" ? value : undefined);

export interface ArrivingCall {
  /** What a stream calls it by. */
  index?: unknown;
  id?: string;
  name: string;
  /** JSON text, which a stream sends in pieces. */
  arguments: string;
  /** The provider's own fields, which go back with the call. */
  extras?: Values;
}

export type TokenCounts = Partial<Omit<Usage, "total_tokens">>;

/** Makes the message of a complete answer. `toolCalls` is in the order of `answer.calls`. */
export type MessageWriter = (answer: Answer, toolCalls: ToolCall[]) => AssistantMessage;

/** What has arrived of one answer, whole or in events. */
export class Answer {
  readonly text = new TextBuffer();
  readonly calls: ArrivingCall[] = [];
  /** The message's parts by their place, for an API whose content is a list. */
  readonly parts = new Map<unknown, GrowingObject>();
  /** The message's fields beside its content and calls, such as `reasoning_content`. */
  readonly extras = new GrowingObject();
  readonly tokens: TokenCounts = {};
  /** Absent until the provider says why the model stopped. */
  finishReason?: FinishReason;
  timing: Partial<Timing> = {};
  raw: unknown;
  /** Whether the provider has said that this is all. */
  isComplete = false;
  /** What the provider said if it gave up. */
  failure?: string;

  /** `maxTokens` is the limit that the request set. */
  constructor(readonly maxTokens?: number) {}

  /** Keeps an earlier count that this event leaves out. */
  count(counts: { [Name in keyof TokenCounts]: unknown }): void {
    for (const [name, count] of Object.entries(counts)) {
      if (typeof count === "number") this.tokens[name as keyof TokenCounts] = count;
    }
  }

  response(total_ms: number, writeMessage: MessageWriter): ProviderResponse {
    const { finishReason = "stop" } = this;
    const toolCalls = this.calls.map(({ id, name, arguments: text }, index): ToolCall => {
      const parsed = parseJson(text || "{}");
      return { id: id || `call_${index}`, name, arguments: isRecord(parsed) ? parsed : text };
    });
    return compact({
      text: this.text.toString(),
      toolCalls,
      message: writeMessage(this, toolCalls),
      finishReason: finishReason === "stop" && toolCalls.length > 0 ? "tool_calls" : finishReason,
      usage: this.usage(),
      timing: { total_ms, ...this.timing },
      raw: this.raw,
    });
  }

  private usage(): Usage | undefined {
    if (Object.keys(this.tokens).length === 0) return undefined;
    const { prompt_tokens = 0, completion_tokens = 0, ...shares } = this.tokens;
    return { prompt_tokens, completion_tokens, total_tokens: prompt_tokens + completion_tokens, ...shares };
  }
}
