import type { Message } from "../runtime/assembled-prompt.js";
import { addMarkedMessages } from "../runtime/marked-messages.js";
import { textOf } from "../runtime/messages.js";
import { addProblem, type RenderState, type Span } from "../template/backends/state.js";
import type { LeafNode } from "../template/tree.js";

/** A piece of a template that holds markers. Messages are built from only the kind of its node. */
export const span = (kind: LeafNode["kind"], text = "", name = "", contentType?: string): Span => ({
  node: { kind } as LeafNode,
  text,
  name,
  contentType,
});

/** The value of a `{{media}}` marker's `url`. */
export function address(state: RenderState, value: unknown, name: string): unknown {
  if (value instanceof URL) return value.href;
  if (value != null && typeof value !== "string") addProblem(state, name, "must be a URL");
  return value;
}

/** Adds the messages of a template that holds markers, and gives the text of the first system message among them. */
export function addSpans(
  state: RenderState,
  messages: Message[],
  spans: Span[],
  first: Omit<Message, "content">,
  verbatim?: boolean,
): string | undefined {
  const start = messages.length;
  addMarkedMessages(spans, first, messages, state, verbatim);
  const system = messages.slice(start).find(({ role }) => role === "system");
  return system && textOf(system);
}

export function addPlaceholder(messages: Message[], given: Message[] | null | undefined, isBeforeUser?: boolean): void {
  const position = isBeforeUser && messages.at(-1)?.role === "user" ? -1 : messages.length;
  messages.splice(position, 0, ...(given ?? []));
}
