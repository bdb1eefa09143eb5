import type { Span } from "../template.js";

/** Jinja2's `{% … %}` and `{# … #}`, for highlighting. It needs no parser, so it also serves a broken template. */
export const jinjaStatements = (source: string): { kind: "block" | "comment"; range: Span }[] =>
  Array.from(source.matchAll(/\{%.*?%\}|(?<!\{)\{#.*?#\}/g), ({ 0: tag, index }) => ({
    kind: tag.startsWith("{%") ? "block" : "comment",
    range: { start: index, end: index + tag.length },
  }));
