import { allNodes } from "../walk.js";
import { parseSource } from "./parse.js";

/**
 * A template with its tags, comments and raw blocks blanked out. Every other character keeps its offset, so a rule
 * can search the author's prose without knowing what a tag looks like.
 */
export function proseOf(source: string): string {
  if (!source.includes("{{") && !source.includes("#ECP-")) return source;
  const blank = (text: string): string => text.replace(/[^\n]/g, " ");
  let prose = "";
  for (const node of allNodes(parseSource(source).nodes)) {
    if (node.kind !== "text" || node.isRaw) continue;
    const { start, end } = node.range;
    prose += blank(source.slice(prose.length, start)) + source.slice(start, end);
  }
  return prose + blank(source.slice(prose.length));
}
