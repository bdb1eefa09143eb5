import type { AssembledPrompt, Message, MessagePart } from "../runtime/assembled-prompt.js";
import { isRecord, print as printValue } from "../runtime/values.js";
import { printable } from "../support/wording.js";
import { paint, print } from "./output.js";

const withLineEnd = (text: string): string => (text.endsWith("\n") ? text : `${text}\n`);

// A placeholder's messages are the caller's own, so these two show whatever they do not know as JSON.
function partText(part: MessagePart): string {
  if (!part?.media) return part?.text ?? printValue(part);
  const { url, file_path, mime_type } = part.media;
  return `<${part.type}: ${url ?? file_path ?? mime_type}>`;
}

function messageText(message: Message): string {
  if (!isRecord(message)) return withLineEnd(printValue(message));
  const { role, name, content, metadata: _, ...others } = message;
  const body = Array.isArray(content) ? content.map(partText) : content == null ? [] : [printValue(content)];
  if (Object.keys(others).length > 0) body.push(printValue(others));
  const heading = paint("strong", printable(name ? `[${role}: ${name}]` : `[${role}]`));
  return [heading, ...body].map(withLineEnd).join("");
}

export function printPrompt({ messages, systemPrompt }: Pick<AssembledPrompt, "messages" | "systemPrompt">): void {
  const isLone = messages.length === 1 && messages[0]?.role === "system" && messages[0].content === systemPrompt;
  if (isLone) print(process.stdout.isTTY ? withLineEnd(systemPrompt) : systemPrompt);
  else print(messages.map(messageText).join("\n"));
}
