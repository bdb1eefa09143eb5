import type { TemplateFormat } from "../../dialects/literal.js";
import { dialectTags } from "../../dialects/tags.js";
import type { SourceNode } from "../../template/source/nodes.js";
import { parseSource } from "../../template/source/parse.js";
import { tagRanges } from "../../template/source/tag-ranges.js";
import { bareName, type Range } from "../../template/tree.js";
import { allNodes } from "../../template/walk.js";

const rangesIn = (text: string, format: TemplateFormat): Range[] =>
  format === "handlebars" ? tagRanges(text) : dialectTags(format, text);

/** Each tag, escape, comment and raw block, as it is written. */
export const tagsIn = (text: string, format: TemplateFormat): string[] =>
  rangesIn(text, format).map(({ start, end }) => text.slice(start, end));

export function replaceTags(text: string, format: TemplateFormat, replace: (tag: string) => string): string {
  let result = "";
  let position = 0;
  for (const { start, end } of rangesIn(text, format)) {
    result += text.slice(position, start) + replace(text.slice(start, end));
    position = end;
  }
  return result + text.slice(position);
}

const startsMessage = (node: SourceNode): boolean =>
  node.kind === "role" || (node.kind === "value" && bareName(node.expression) === "history");

/**
 * The first message of a body with markers. What a strategy adds belongs there, and not in the user's turn. It ends
 * before a block that holds a marker, since an addition in there would be repeated or left out.
 */
export function firstMessage(text: string, format: TemplateFormat): Range {
  let start = 0;
  let hasContent = false;
  for (const node of format === "handlebars" ? parseSource(text).nodes : []) {
    if (!allNodes([node]).some(startsMessage)) {
      hasContent ||= node.kind !== "text" || node.text.trim() !== "";
    } else if (hasContent || !startsMessage(node)) {
      return { start, end: start + text.slice(start, node.range.start).trimEnd().length };
    } else {
      start = node.range.end + (/^\r?\n/.exec(text.slice(node.range.end))?.[0].length ?? 0);
    }
  }
  return { start, end: text.length };
}
