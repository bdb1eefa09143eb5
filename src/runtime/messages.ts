import type { PackEntry, PackMessage, PackPart, PackTemplate, Placeholder } from "../format/index.js";
import { compileText, type Render } from "../template/backends/closures.js";
import { compileSpans } from "../template/backends/spans.js";
import type { RenderState } from "../template/backends/state.js";
import { holdsMarker, type TemplateNode } from "../template/tree.js";
import type { Message, MessagePart } from "./assembled-prompt.js";
import { addMarkedMessages } from "./marked-messages.js";
import type { VariableSlots } from "./slots.js";
import { frozenCopy } from "./values.js";

/** What the entries of one prompt share. */
export interface EntryContext {
  /** The template of the message that has no content of its own. */
  system: string;
  slots: VariableSlots;
  parse(template: string): TemplateNode[];
  compileDialect(template: Exclude<PackTemplate, string>): (state: RenderState, messages?: Message[]) => string;
}

/** Adds an entry's messages to a result. Gives the text of a system message that is the prompt's own. */
export type AddMessages = (state: RenderState, messages: Message[]) => string | undefined;

const compileTemplate = (template: PackTemplate, context: EntryContext): Render =>
  typeof template === "string" ? compileText(context.parse(template), context.slots) : context.compileDialect(template);

function compilePart({ type, text, media }: PackPart, context: EntryContext): (state: RenderState) => MessagePart {
  if (!media) {
    const render = compileTemplate(text ?? "", context);
    return (state) => ({ type, text: render(state) });
  }
  const source = media.url ? "url" : "base64";
  const template = media[source];
  const render = template && compileTemplate(template, context);
  return (state) => ({ type, media: render ? { ...media, [source]: render(state) } : { ...media } });
}

function compilePlaceholder({ placeholder, optional, before_user }: Placeholder, slots: VariableSlots): AddMessages {
  const variable = slots.variable(placeholder);
  // Whatever else the pack says of it, a string must not be read as one message per character.
  Object.assign(variable, { type: "array", inferred: false, required: variable.required ?? !optional });
  return (state, messages) => {
    const position = before_user && messages.at(-1)?.role === "user" ? -1 : messages.length;
    messages.splice(position, 0, ...((state.values[variable.slot] ?? []) as Message[]));
    return undefined;
  };
}

function compileMessage(
  { role, name, metadata, at }: PackMessage,
  render: (state: RenderState) => Message["content"],
): AddMessages {
  return (state, messages) => {
    const message: Message = { role, content: render(state) };
    if (name) message.name = name;
    if (metadata) message.metadata = metadata;
    if (at === undefined) messages.push(message);
    else messages.splice(at, 0, message);
    return role === "system" && typeof message.content === "string" ? message.content : undefined;
  };
}

export const textOf = ({ content }: Message): string =>
  typeof content === "string" ? content : content.map(({ text }) => text).join("");

/** A template with markers gives any number of messages. */
function compileMarked(
  { role, name, metadata, verbatim }: PackMessage,
  nodes: TemplateNode[],
  slots: VariableSlots,
): AddMessages {
  const render = compileSpans(nodes, slots);
  const first: Omit<Message, "content"> = { role };
  if (name) first.name = name;
  if (metadata) first.metadata = metadata;
  return (state, messages) => {
    const start = messages.length;
    addMarkedMessages(render(state), first, messages, state, verbatim);
    const system = messages.slice(start).find((message) => message.role === "system");
    return system && textOf(system);
  };
}

export function compileEntry(entry: PackEntry, context: EntryContext): AddMessages {
  if ("placeholder" in entry) return compilePlaceholder(entry, context.slots);
  const message = frozenCopy(entry);
  const { content = context.system } = message;
  if (Array.isArray(content)) {
    const parts = content.map((part) => compilePart(part, context));
    return compileMessage(message, (state) => parts.map((part) => part(state)));
  }
  if (typeof content !== "string") {
    const render = context.compileDialect(content);
    return content.chat ? render : compileMessage(message, render);
  }
  const nodes = context.parse(content);
  return message.verbatim || holdsMarker(nodes)
    ? compileMarked(message, nodes, context.slots)
    : compileMessage(message, compileText(nodes, context.slots));
}
