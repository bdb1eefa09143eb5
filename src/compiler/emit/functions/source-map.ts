import { GENERATED_MARK } from "../types.js";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** A number as a source map spells it: the sign first, then five bits a digit. */
function vlq(value: number): string {
  let rest = value < 0 ? (-value << 1) | 1 : value << 1;
  let digits = "";
  do {
    digits += BASE64[(rest & 31) | (rest > 31 ? 32 : 0)];
    rest >>>= 5;
  } while (rest > 0);
  return digits;
}

/** A line of declarations, counted from 0, and the file that it comes from. */
export interface Origin {
  line: number;
  source: string;
}

/**
 * A declaration map that leads from `column` of each line to the start of its source, so that "go to definition" opens
 * the prompt.
 */
export function declarationMap(file: string, origins: Origin[], column: number): string {
  const sources = [...new Set(origins.map(({ source }) => source))];
  const indexes = new Map(sources.map((source, index) => [source, index]));
  const lines: string[] = [];
  let previous = 0;
  for (const { line, source } of origins) {
    const index = indexes.get(source) as number;
    lines[line] = [column, index - previous, 0, 0].map(vlq).join("");
    previous = index;
  }
  const map = { "//": GENERATED_MARK, version: 3, file, sources, names: [], mappings: lines.join(";") };
  return `${JSON.stringify(map, null, 2)}\n`;
}

/** In pieces, because tools would take the whole comment for that of our own built file. */
export const mapComment = (file: string): string => ["//#", `sourceMappingURL=${file}\n`].join(" ");
