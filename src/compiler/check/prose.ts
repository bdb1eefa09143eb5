import { dialectTags } from "../../dialects/tags.js";
import { proseOf } from "../../template/source/prose.js";
import type { Template } from "../link/context.js";

/* Each of these blanks a part of a text out, so that what is left keeps its offsets. */

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** The text in which an author may have meant a tag: not a tag, a comment, a raw block or a template without tags. */
export function proseIn({ text, format }: Pick<Template, "text" | "format">): string {
  if (format === undefined) return proseOf(text);
  if (format === "none") return "";
  let prose = "";
  for (const { start, end } of dialectTags(format, text))
    prose += text.slice(prose.length, start) + blank(text.slice(start, end));
  return prose + text.slice(prose.length);
}

const FENCED_OR_INLINE_CODE = /(```|~~~).*?(?:\1|$)|``[^\n]*?``|`[^`\n]*`/gs;

/** Markdown's code may well quote a template of another language. */
export const withoutCode = (text: string): string => text.replace(FENCED_OR_INLINE_CODE, blank);
