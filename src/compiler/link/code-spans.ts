import type { Range } from "../diagnostics/place.js";

export interface CodeSpan extends Range {
  /** What a fence says that it holds. It is empty for inline code, and for a fence that does not say. */
  language: string;
}

const FENCED_OR_INLINE_CODE = /(`{3,}|~{3,})[ \t]*([\w+#-]*).*?(?:\1|$)|``[^\n]*?``|`[^`\n]*`/gs;

/** Where Markdown has code. */
export const codeSpans = (text: string): CodeSpan[] =>
  Array.from(text.matchAll(FENCED_OR_INLINE_CODE), ({ 0: code, 2: language = "", index: start }) => ({
    start,
    end: start + code.length,
    language,
  }));

export const AS_TEXT =
  "If it is meant as text, put it between {{{{raw}}}} and {{{{/raw}}}}, or turn tags off with template_format: none.";
