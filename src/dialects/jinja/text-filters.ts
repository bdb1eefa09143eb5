import { entriesOf } from "../data.js";
import { bounded } from "../limits.js";
import { joinTexts } from "../python/repr.js";
import { lines } from "./methods.js";
import { isDict, isTrue, items, number, text } from "./values.js";

/** As Python's `textwrap` splits: at spaces, and after a hyphen that stands inside a word. */
const chunksOf = (line: string, breaksAtHyphens: boolean): string[][] =>
  line
    .split(breaksAtHyphens ? /([ \t]+)|(?<=\p{L}\p{L}-|\p{L}-\p{L}-)(?=\p{L}-?\p{L})/u : /([ \t]+)/)
    .flatMap((chunk) => (chunk ? [[...chunk]] : []));

const isBlank = (chunk: string[] | undefined): boolean => chunk !== undefined && !chunk.join("").trim();

function wrapLine(line: string, width: number, breaksWords: boolean, breaksAtHyphens: boolean): string[] {
  const pending = chunksOf(line, breaksAtHyphens).reverse();
  const wrapped: string[] = [];
  while (pending.length > 0) {
    if (wrapped.length > 0 && isBlank(pending.at(-1))) pending.pop();
    const taken: string[][] = [];
    let room = width;
    for (let next = pending.at(-1); next && next.length <= room; next = pending.at(-1)) {
      taken.push(pending.pop() as string[]);
      room -= next.length;
    }
    const long = pending.at(-1);
    if (long && long.length > width && (breaksWords || taken.length === 0)) {
      const hyphen = breaksAtHyphens ? long.slice(0, room).lastIndexOf("-") : -1;
      taken.push(breaksWords ? long.splice(0, hyphen > 0 ? hyphen + 1 : room) : (pending.pop() as string[]));
    }
    if (isBlank(taken.at(-1))) taken.pop();
    if (taken.length > 0) wrapped.push(taken.flat().join(""));
  }
  return wrapped;
}

export function wordwrap(
  value: unknown,
  width: unknown = 79,
  breaksWords: unknown = true,
  separator: unknown = null,
  breaksAtHyphens: unknown = true,
): string {
  if (!(number(width) >= 1)) throw new Error("wordwrap needs a width of 1 or more");
  const joiner = separator == null ? "\n" : text(separator);
  const wrap = (line: string): string =>
    joinTexts(wrapLine(line, Math.floor(number(width)), isTrue(breaksWords), isTrue(breaksAtHyphens)), String, joiner);
  return joinTexts(lines(text(value)), wrap, joiner);
}

const quoted = (value: unknown): string =>
  encodeURIComponent(text(value)).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);

/** Text keeps its slashes. A dict or a list of pairs becomes a query. */
export function urlencode(value: unknown): string {
  if (!isDict(value) && !Array.isArray(value)) return quoted(value).replaceAll("%2F", "/");
  const pairs = isDict(value) ? entriesOf(value) : value.map(items);
  return joinTexts<unknown[]>(pairs, (pair) => pair.map(quoted).join("="), "&").replaceAll("%20", "+");
}

/** Splits a list into this many columns, of which the first ones take the extra items. */
export function columns(value: unknown, count: unknown, filler: unknown): unknown[][] {
  const all = items(value);
  const slices = bounded(number(count), "items in a range");
  const size = Math.floor(all.length / slices);
  const extra = all.length % slices;
  const startOf = (index: number): number => index * size + Math.min(index, extra);
  return Array.from({ length: slices }, (_, index) => {
    const column = all.slice(startOf(index), startOf(index + 1));
    return filler != null && index >= extra ? [...column, filler] : column;
  });
}
