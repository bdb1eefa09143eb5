import type { Range } from "../tree.js";
import { scanSource } from "./scan.js";

/**
 * Where a source has anything but plain text, in order: each tag, comment and directive, each raw block as a whole,
 * and each escape with the tag that it turns into text.
 */
export function tagRanges(source: string): Range[] {
  const { tags } = scanSource(source);
  return tags.flatMap(({ form, range: { start, end } }, index) => {
    if (form === "raw-close") return [];
    const next = tags[index + 1];
    if (next?.form === "raw-close") return { start, end: next.range.end };
    if (form !== "escape") return { start, end };
    const escaped = /^\{\{(?:.*?\}\})?/.exec(source.slice(end, next?.range.start))?.[0] ?? "";
    return { start, end: end + escaped.length };
  });
}
