import type { TemplateFormat } from "../../dialects/literal.js";
import { replaceTags } from "./tags.js";

/** What an optimiser must never alter, besides tags. An opener without its closer protects the rest, to be safe. */
const PROTECTED = new RegExp(
  [
    // Code: fenced, indented and inline.
    /^[ \t]*(?<fence>`{3,}|~{3,})[\s\S]*?(?:^[ \t]*\k<fence>[`~]*[ \t]*$|(?![\s\S]))/,
    /(?<=\n\n|^(?<![\s\S]))(?: {4}|\t).*(?:\n+(?: {4}|\t).*)*/,
    /(?<ticks>`+)(?:[^`]|(?!\k<ticks>)`)*(?:\k<ticks>|(?![\s\S]))/,
    /<(?<element>code|pre|q|blockquote)\b[\s\S]*?(?:<\/\k<element>>|(?![\s\S]))/,
    // What may be a tag of another language than the template's, and XML tags.
    /\{[%#][\s\S]*?(?:[%#]\}|(?![\s\S]))/,
    /\{[^{}]*\}/,
    /<\/?[A-Za-z][^<>\n]*>/,
    // Quotations. A single quote counts only where it cannot be an apostrophe.
    /^[ \t]*>.*/,
    /"""[\s\S]*?"""|"(?:\\.|[^"\\])*"|“[^“”]*”|„[^„“”]*[“”]|«[^«»]*»|「[^「」]*」/,
    /(?<![\p{L}\p{N}])['‘](?:[^'‘’\n]|(?<=\p{L})['’](?=\p{L}))*['’]/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gmu",
);

/** A character that the text does not hold, to stand for each protected part. */
function unusedMark(text: string): string {
  let code = 0xe000;
  while (text.includes(String.fromCodePoint(code))) code++;
  return String.fromCodePoint(code);
}

/** Hides the parts that `replaceParts` finds from a change, and puts them back. */
function editAround(
  text: string,
  replaceParts: (hide: (part: string) => string) => string,
  change: (rest: string) => string,
): string {
  const mark = unusedMark(text);
  const hidden: string[] = [];
  const rest = replaceParts((part) => {
    hidden.push(part);
    return mark;
  });
  let index = 0;
  return change(rest).replaceAll(mark, () => hidden[index++] ?? "");
}

/** Applies a change to a template's prose, and not to its tags, quotations and code. */
export function editProse(text: string, format: TemplateFormat, change: (prose: string) => string): string {
  const aroundQuotations = (rest: string): string => editAround(rest, (hide) => rest.replace(PROTECTED, hide), change);
  return editAround(text, (hide) => replaceTags(text, format, hide), aroundQuotations);
}

/** Whether the prose has a word or phrase. What a tag or a quotation holds does not count. */
export const mentions = (text: string, format: TemplateFormat, words: RegExp): boolean =>
  words.test(replaceTags(text, format, () => "{}").replace(PROTECTED, " "));
