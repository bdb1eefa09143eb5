import { parseSource } from "../source/parse.js";
import type { Range } from "../tree.js";
import { allNodes } from "../walk.js";

/** From each opening tag to its closing tag. A block that is never closed does not fold. */
export const blockRanges = (source: string): Range[] =>
  [...allNodes(parseSource(source).nodes)].flatMap((node) =>
    (node.kind === "block" || node.kind === "conditional") && node.closing
      ? { start: node.range.start, end: node.closing.end }
      : [],
  );
