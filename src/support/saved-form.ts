import { encodingOf } from "../runtime/decode.js";

/* A file that we rewrite keeps the form that its editor gave it, so that a diff shows only the lines that changed. */

const BYTE_ORDER_MARK = "\ufeff";

interface Line {
  words: string;
  end: string;
}

const linesOf = (text: string): Line[] =>
  Array.from(text.matchAll(/([^\r\n]*)(\r\n|\r|\n)/g), ([, words = "", end = ""]) => ({ words, end }));

/** As an editor shows it: with LF line ends, and no byte-order mark. */
export const plainText = (text: string): string => text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");

/** The end of each line. One that the old text has keeps its own, and a new one takes that of the line above. */
function endsFor(lines: Line[], old: Line[]): string[] {
  const shared = Math.min(lines.length, old.length);
  let head = 0;
  let tail = 0;
  while (head < shared && lines[head]?.words === old[head]?.words) head++;
  while (tail < shared - head && lines.at(-1 - tail)?.words === old.at(-1 - tail)?.words) tail++;
  const between = new Map<string, string[]>();
  for (const { words, end } of old.slice(head, old.length - tail).reverse()) {
    if (!between.get(words)?.push(end)) between.set(words, [end]);
  }
  let above = "";
  return lines.map(({ words }, index) => {
    const fromEnd = index - lines.length;
    const twin = index < head ? old[index] : fromEnd >= -tail ? old.at(fromEnd) : undefined;
    const end = twin?.end ?? between.get(words)?.pop() ?? (above || old[0]?.end || "\n");
    // CR and then LF would be read as one line end.
    if (!(above === "\r" && words === "" && end === "\n")) above = end;
    return above;
  });
}

/** `text` with the line ends and the byte-order mark of `old`. */
export function inFormOf(old: string, text: string): string {
  const plain = plainText(text);
  const mark = old.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  if (!old.includes("\r")) return mark + plain;
  const lastStart = plain.lastIndexOf("\n") + 1;
  const lines = linesOf(plain.slice(0, lastStart));
  const oldEnd = Math.max(old.lastIndexOf("\r"), old.lastIndexOf("\n")) + 1;
  const ends = endsFor(lines, linesOf(old.slice(mark.length, oldEnd)));
  return mark + lines.map(({ words }, index) => words + ends[index]).join("") + plain.slice(lastStart);
}

/** As `inFormOf`, and in the old file's encoding. */
export function bytesInFormOf(old: Uint8Array | undefined, text: string): Uint8Array {
  const encoding = old ? encodingOf(old) : "utf-8";
  const formed = inFormOf(new TextDecoder(encoding, { ignoreBOM: true }).decode(old), text);
  if (encoding === "utf-8") return new TextEncoder().encode(formed);
  const view = new DataView(new ArrayBuffer(formed.length * 2));
  for (let index = 0; index < formed.length; index++)
    view.setUint16(index * 2, formed.charCodeAt(index), encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}
