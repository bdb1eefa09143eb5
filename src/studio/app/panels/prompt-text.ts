import type { PromptText } from "../../api.js";
import { currentDocument, type SourceDocument } from "../state/documents.js";
import { item } from "../state/session.js";

/** A document's text as the text calls take it. A hub's path has its reference first, which is no part of the file's name. */
export const promptText = (document: SourceDocument, name?: string): PromptText => ({
  path: document.path.slice(document.path.indexOf(":") + 1),
  text: document.text.peek(),
  name,
  format: document.home.formatOf?.(document.path),
});

/** The editor's document, if it is the open prompt's own file and not a variant's. */
export function promptDocument(): SourceDocument | undefined {
  const document = currentDocument.value;
  const isOwn = item.value?.kind === "prompt" && document?.path === item.value.files[0];
  return isOwn && document?.stored.value ? document : undefined;
}

/** Puts a rewritten text into the editor, unless that would undo what was typed while it was being made. */
export function replaceText(document: SourceDocument, from: string, to: string): void {
  if (document.text.peek() !== from) throw new Error("The text has changed in the meantime. Try again.");
  document.edit(to);
}
