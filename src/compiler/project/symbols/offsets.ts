import type { Place, Range } from "../../diagnostics/place.js";

/** The compiler reads a file with LF line ends and no byte-order mark. This finds its ranges in the file as it is. */
export class FileOffsets {
  /** For each character that reading drops, the offset of the one after it in the text as read. In order. */
  private readonly dropped: number[];

  constructor(private readonly text: string) {
    this.dropped = Array.from(text.matchAll(/^\ufeff|\r(?=\n)/g), ({ index }, before) => index - before);
  }

  inFile({ start, end }: Range): Range {
    return { start: this.offsetInFile(start), end: this.offsetInFile(end) };
  }

  /** An offset at a line's end stays before its CR, and the start of the text is after a byte-order mark. */
  private offsetInFile(offset: number): number {
    const limit = offset === 0 && this.text.startsWith("\ufeff") ? 1 : offset;
    let low = 0;
    let high = this.dropped.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.dropped[middle] as number) < limit) low = middle + 1;
      else high = middle;
    }
    return Math.min(offset + low, this.text.length);
  }
}

/** A name's range without its quotes. Undefined if the place holds something else, as for a name from a file's name. */
export function rangeOfName(place: Place, name: string): Range | undefined {
  const { start, end } = place.source.locate(place);
  const text = place.source.text.slice(start, end);
  if (text === name) return { start, end };
  if (typeof place.part === "object") {
    // Another template language gives the range of a whole expression, and a quoted string may spell a name in escapes.
    const index = text.indexOf(name);
    if (index >= 0) return { start: start + index, end: start + index + name.length };
    return /[\\{]|''/.test(text) ? { start, end } : undefined;
  }
  if (/^[|>].*\n([\s\S]*)/.exec(text)?.[1]?.trim() === name) {
    const nameStart = start + text.lastIndexOf(name);
    return { start: nameStart, end: nameStart + name.length };
  }
  const isQuoted = /^(["']).*\1$/.test(text) && (text.slice(1, -1) === name || /\\|''/.test(text));
  return isQuoted ? { start: start + 1, end: end - 1 } : undefined;
}
