import type { Role } from "../../format/index.js";
import { isRecord, type Values } from "../../runtime/values.js";

/** What `path` names in errors, and the fields that only some providers know, such as `cache_control`. */
export interface Placed {
  path: string;
  extras: Values;
  /** By adapter, the fields that its SDK wrote and wants back. No other adapter misses them. */
  original?: Record<string, Values | undefined>;
}

export interface Text extends Placed {
  type: "text";
  text: string;
}

export interface Media extends Placed {
  type: "media";
  /** image, audio, video, document, or a pack's own kind. */
  kind: string;
  /** A data URL is never a `url` here: it is `base64`. */
  source: { url: string; mimeType?: string } | { base64: string; mimeType: string };
  detail?: "low" | "high";
  filename?: string;
}

/** Signed reasoning, or another part that only the SDK which produced it can take back. */
export interface Native extends Placed {
  type: "reasoning" | "native";
  adapter: string;
  block: Values;
  /** No model reads it, so the other adapters lose nothing by leaving it out. */
  isBookkeeping?: boolean;
}

export interface ToolCall extends Placed {
  type: "call";
  id: string;
  /** Gemini gave the call no id, and gets none back. */
  isIdMadeUp?: boolean;
  name: string;
  /** JSON text as the model wrote it, which may be broken. */
  arguments: string;
}

export type Part = (Text | Media | Native | ToolCall) & {
  /** The provider should cache the prompt up to the end of this part. */
  endsCache?: boolean;
};

/** One message, whichever SDK's shape it came in. A `tool` turn holds one result, or else only the AI SDK's approvals. */
export interface Turn extends Placed {
  role: Role;
  parts: Part[];
  name?: string;
  /** OpenAI's other spelling of `system`. */
  developer?: boolean;
  /** `object` is the result as Gemini holds it, if it came from there. */
  result?: { id: string; name: string; failed: boolean; object?: Values; isIdMadeUp?: boolean };
  /** The message itself, if it is an instance of a LangChain class. */
  instance?: object;
}

export type Invalid = (path: string, problem: string) => never;

export const stringOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
export const recordOf = (value: unknown): Values => (isRecord(value) ? value : {});
export const jsonText = (value: unknown): string => stringOf(value) ?? JSON.stringify(value) ?? "";

const isEmpty = (value: unknown): boolean =>
  value == null || (typeof value === "object" && !(value instanceof Date) && Object.keys(value).length === 0);

/** The fields that hold something and that the reader has not used. */
export const extrasOf = (fields: Values, used: string[]): Values =>
  Object.fromEntries(Object.entries(fields).filter(([key, value]) => !used.includes(key) && !isEmpty(value)));

/** Those of the fields that hold something, as a copy. */
export const pick = (fields: Values, ...keys: string[]): Values =>
  structuredClone(Object.fromEntries(keys.filter((key) => !isEmpty(fields[key])).map((key) => [key, fields[key]])));

export const isNative = (part: Part): part is Native & Part => part.type === "reasoning" || part.type === "native";

export const urlOf = ({ source }: Media): string =>
  "url" in source ? source.url : `data:${source.mimeType};base64,${source.base64}`;

export const describe = (part: Part): string =>
  part.type === "media"
    ? `${part.source.mimeType ?? part.kind} media given ${"url" in part.source ? "by URL" : "as base64"}`
    : {
        text: "text",
        call: "a tool call",
        reasoning: "another SDK's reasoning",
        native: "a part that only another SDK knows",
      }[part.type];

/** Splits off the system messages that open a conversation, for providers that take those apart from the rest. */
export function splitSystem(turns: Turn[]): [system: Turn[], conversation: Turn[]] {
  const start = turns.findIndex(({ role }) => role !== "system");
  // These providers refuse a request without a turn, and a prompt that is all system message is the question itself.
  if (start < 0) return [[], turns.map((turn) => ({ ...turn, role: "user" }))];
  return [turns.slice(0, start), turns.slice(start)];
}
