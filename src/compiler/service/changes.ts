import type { Range } from "../diagnostics/place.js";

export interface Splice extends Range {
  text: string;
}

/** What a rename or a quick fix does to one file. Nothing is written: the editor or the studio applies it. */
export interface FileChange {
  /** Absolute, because one rename may reach several projects. */
  path: string;
  /** The text that the splices' offsets count. Undefined for a file that is to be made. */
  before: string | undefined;
  /** In order, and apart from each other. */
  splices: Splice[];
  /** Where the file goes, once it is edited. */
  movedTo?: string;
}

export const textAfter = ({ before = "", splices }: FileChange): string =>
  splices.reduceRight((text, splice) => text.slice(0, splice.start) + splice.text + text.slice(splice.end), before);

/** One splice of whole lines that leaves out what two texts share at their ends. */
export function spliceBetween(before: string, after: string): Splice {
  const old = before.split(/(?<=\n)/);
  const next = after.split(/(?<=\n)/);
  const shared = Math.min(old.length, next.length);
  let head = 0;
  let tail = 0;
  while (head < shared && old[head] === next[head]) head++;
  while (tail < shared - head && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  return {
    start: old.slice(0, head).join("").length,
    end: old.slice(0, old.length - tail).join("").length,
    text: next.slice(head, next.length - tail).join(""),
  };
}
