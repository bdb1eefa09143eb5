import type { ChatRules, Role } from "../../format/index.js";
import type { Message, MessagePart } from "../../runtime/assembled-prompt.js";
import { PromptPackError } from "../../runtime/error.js";
import { plainText, type Stretch } from "../../template/stretches.js";
import { own, type Values } from "../../template/values.js";
import { field } from "../data.js";
import type { ParsedTemplate, Piece } from "../template.js";
import { isOwn, type RoleLine, roleCalled, shapeOf } from "./role-line.js";
import { BLANK, splitTurns, stripped, type TextTurn } from "./turns.js";

export interface ChatMessage {
  message: Message;
  /** The text of each of its parts, by origin. Absent for a message of the caller's, and for a medium. */
  origins: (Stretch[] | undefined)[];
  /** It comes from a thread. */
  isGiven?: boolean;
}

/** Prompty 1 sends a Markdown image as an image. */
export const INLINE_IMAGE = /!\[[^\]\n]*\]\(([^)\s]+)(?: [^)\n]*)?\)/dg;

export const threadsIn = ({ inputs = {} }: ChatRules): string[] =>
  Object.keys(inputs).filter((name) => inputs[name] === "thread");

/** What a role line says besides the role. */
export function detailsOf({ attributes: { name, ...metadata } }: RoleLine): Pick<Message, "name" | "metadata"> {
  return { ...(name ? { name: `${name}` } : {}), ...(Object.keys(metadata).length > 0 && { metadata }) };
}

function roleOf({ role }: RoleLine): Role {
  if (typeof role === "string") return role;
  const known = roleCalled(role.text);
  if (known) return known;
  const path = "name" in role.origin ? role.origin.name : "";
  const message = `"${path}" starts a message, so it must be system, user, assistant or tool.`;
  throw new PromptPackError("variable-invalid", message, { variables: path.split(".").slice(0, 1) });
}

/** With no type in its address, a medium gets a wildcard, and an adapter goes by the extension. */
function mediumPart(kind: string, url: string): MessagePart {
  const mimeType = /^data:([^;,]+)/.exec(url)?.[1] ?? (kind === "file" ? "application/*" : `${kind}/*`);
  return { type: kind === "file" ? "document" : kind, media: { url, mime_type: mimeType } };
}

/** The pieces between two offsets of their shape, in which a value counts as one character. */
function between(pieces: Piece[], start: number, end = Infinity): Piece[] {
  let offset = 0;
  return pieces.flatMap((piece) => {
    const from = offset;
    offset += isOwn(piece) ? piece.text.length : 1;
    if (offset <= start || from >= end) return [];
    return isOwn(piece) ? { ...piece, text: piece.text.slice(Math.max(0, start - from), end - from) } : piece;
  });
}

function textMessage(turn: TextTurn, version: number): ChatMessage {
  const head = { role: roleOf(turn), ...detailsOf(turn) };
  const images = version === 1 ? [...shapeOf(turn.content).matchAll(INLINE_IMAGE)] : [];
  if (images.length === 0) return { message: { ...head, content: plainText(turn.content) }, origins: [turn.content] };
  const content: MessagePart[] = [];
  const origins: ChatMessage["origins"] = [];
  let position = 0;
  const addText = (end?: number): void => {
    const text = stripped(between(turn.content, position, end), BLANK);
    if (text.length === 0) return;
    content.push({ type: "text", text: plainText(text) });
    origins.push(text);
  };
  for (const image of images) {
    const [start = 0, end] = image.indices?.[1] ?? [];
    addText(image.index);
    content.push(mediumPart("image", plainText(between(turn.content, start, end))));
    origins.push(undefined);
    position = image.index + image[0].length;
  }
  addText();
  return { message: { ...head, content }, origins };
}

/** A medium joins the message before it if that is the user's, and otherwise starts one. */
function addMedium(messages: ChatMessage[], part: MessagePart): void {
  const last = messages.at(-1);
  if (last?.message.role !== "user") {
    messages.push({ message: { role: "user", content: [part] }, origins: [] });
    return;
  }
  const { content } = last.message;
  const parts = typeof content === "string" ? [{ type: "text", text: content }] : content;
  last.message = { ...last.message, content: [...parts, part] };
}

/** Renders a template whose role lines start messages. */
export function renderChat(template: ParsedTemplate, rules: ChatRules, values: Values): ChatMessage[] {
  const pieces: Piece[] = [];
  template.render(values, pieces, new Set(Object.keys(rules.inputs ?? {})));
  const messages: ChatMessage[] = [];
  for (const turn of splitTurns(pieces, rules.version, threadsIn(rules))) {
    if (!("input" in turn)) {
      messages.push(textMessage(turn, rules.version));
      continue;
    }
    const kind = own(rules.inputs, turn.input) as string;
    const value = field(values, turn.input);
    if (!value) continue;
    if (kind !== "thread") addMedium(messages, mediumPart(kind, `${value}`));
    else for (const message of value as Message[]) messages.push({ message, origins: [], isGiven: true });
  }
  return messages;
}

/** Adds the messages to a result, and gives the text of the template's own first system message. */
export function addChat(rendered: ChatMessage[], messages: Message[]): string {
  for (const { message } of rendered) messages.push(message);
  const system = rendered.find(({ message, isGiven }) => message.role === "system" && !isGiven);
  return plainText(system?.origins.flatMap((stretches) => stretches ?? []) ?? []);
}
