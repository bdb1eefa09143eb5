/** Where a stretch of a rendered prompt comes from. */
export type Origin = { kind: "text" } | { kind: "fragment" | "value" | "section"; name: string };

export interface Span {
  text: string;
  origin: Origin;
}

// Unicode sets these two aside for a program's own use. The name is encoded, so that it cannot read as a tag.
const MARK = /\ufdd0(\w+):([\w%.~!*'()-]*)\ufdd1/;
const END_OF_VALUE = "\ufdd0end:\ufdd1";

/** The text after a mark has its origin, up to the next mark. */
export const markOf = (origin: Origin): string =>
  `\ufdd0${origin.kind}:${"name" in origin ? encodeURIComponent(origin.name.replace(/\p{Cs}/gu, "\ufffd")) : ""}\ufdd1`;

/** A value, after which the origin is what it was before. A blank one stays blank, because templates test for that. */
export const markedValue = (name: string, text: string): string =>
  text.trim() ? markOf({ kind: "value", name }) + text + END_OF_VALUE : text;

/** Splits a render by the marks in its marked twin, unless the two differ in more than marks. */
export function spansOf(text: string, marked: string): Span[] | undefined {
  const [first = "", ...rest] = marked.split(MARK);
  let around: Origin = { kind: "text" };
  const spans: Span[] = first ? [{ text: first, origin: around }] : [];
  for (let index = 0; index < rest.length; index += 3) {
    const [kind, name = "", part] = rest.slice(index, index + 3);
    const last = spans.at(-1);
    const named = (kind === "text" ? { kind } : { kind, name: safelyDecoded(name) }) as Origin;
    const origin: Origin = kind === "end" ? around : named;
    if (kind !== "value") around = origin;
    if (last && kind !== "value" && JSON.stringify(last.origin) === JSON.stringify(origin)) last.text += part;
    else if (part) spans.push({ text: part, origin });
  }
  return spans.map((span) => span.text).join("") === text ? spans : undefined;
}

/** A value can imitate a mark. The comparison with the plain text then discards the spans. */
function safelyDecoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
