import type { Message, MessagePart } from "../runtime/assembled-prompt.js";
import { print } from "../runtime/values.js";

export const partText = (part: MessagePart): string => part.text ?? `[${part.type}]`;

/** A placeholder's messages can have any shape, such as no content beside a tool call. */
export const textOf = ({ content }: Message): string =>
  Array.isArray(content) ? content.map(partText).join("\n") : print(content);

export const isLoneTemplate = (messages: Message[]): boolean => messages.length === 1 && messages[0]?.role === "system";

/** Messages as one text: a lone template as it is, and a conversation with each role above its message. */
export const transcript = (messages: Message[]): string =>
  messages
    .map((message) => (isLoneTemplate(messages) ? textOf(message) : `[${message.role}]\n${textOf(message)}`))
    .join("\n\n");
