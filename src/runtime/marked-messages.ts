import type { Role } from "../format/index.js";
import type { Span } from "../template/backends/spans.js";
import { addProblem, type RenderState } from "../template/backends/state.js";
import { isMarker } from "../template/tree.js";
import type { Message, MessagePart } from "./assembled-prompt.js";
import { mediaPart } from "./media.js";

/* Builds messages from a template that holds markers. Only a span of a marker gives structure, never a value's text. */

export const ROLES: readonly Role[] = ["system", "user", "assistant", "tool"];

/** The blank space around a marker only lays the file out. A value's own space is never touched. */
function trimmedText(spans: Span[], trimsStart: boolean, trimsEnd: boolean): string {
  let text = "";
  /** The author's text since the last value. */
  let own = "";
  for (const span of spans) {
    if (span.node.kind === "text") {
      own += span.text;
      continue;
    }
    text += (trimsStart ? own.trimStart() : own) + span.text;
    own = "";
    trimsStart = false;
  }
  if (trimsStart || (!text && !own.trim())) own = own.trimStart();
  return text + (trimsEnd ? own.trimEnd() : own);
}

/** Parts with the last one marked. They may be the caller's own, so they are copied. */
const withCacheMark = (content: Message["content"]): MessagePart[] =>
  (typeof content === "string" ? [{ type: "text", text: content }] : content).map((part, index, parts) =>
    index === parts.length - 1 ? { ...part, cache: true } : part,
  );

/** Adds the messages of a rendered template. `first` is the one that is open before any role marker. */
export function addMarkedMessages(
  spans: Span[],
  first: Omit<Message, "content">,
  messages: Message[],
  state: RenderState,
  verbatim?: boolean,
): void {
  let head = first;
  let parts: MessagePart[] = [];
  /** The texts and values since the last marker. */
  let run: Span[] = [];
  let trimsStart = false;
  /** A value keeps its message even if it is empty, as it does in a message without markers. */
  let hasValue = false;
  const endText = (trimsEnd: boolean): void => {
    const text = trimmedText(run, trimsStart && !verbatim, trimsEnd && !verbatim);
    if (verbatim ? text.trim() : text) parts.push({ type: "text", text });
    run = [];
  };
  const endMessage = (): void => {
    const [part, other] = parts;
    const content = other || part?.cache || part?.media ? parts : (part?.text ?? "");
    if (part || (hasValue && !verbatim)) messages.push({ ...head, content });
    parts = [];
    hasValue = false;
  };

  for (const span of spans) {
    const { node, text, name } = span;
    if (!isMarker(node)) {
      run.push(span);
      hasValue ||= node.kind === "value";
      continue;
    }
    // A cache marker leaves the text as it would be without it.
    endText(node.kind !== "cache");
    trimsStart = node.kind !== "cache" || parts.length === 0;
    if (node.kind === "role") {
      endMessage();
      head = { role: text as Role };
      if (!ROLES.includes(head.role)) addProblem(state, name, `must be one of ${JSON.stringify(ROLES)}`);
    } else if (node.kind === "media") {
      // An optional value that is absent adds nothing.
      if (text) parts.push(mediaPart(text, span.contentType));
    } else if (parts.length > 0) {
      parts = withCacheMark(parts);
    } else {
      const last = messages.at(-1);
      if (last?.content) messages[messages.length - 1] = { ...last, content: withCacheMark(last.content) };
    }
  }
  endText(head !== first);
  endMessage();
}
