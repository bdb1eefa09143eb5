import { editDistance } from "../runtime/nearest.js";

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 12;

/** A value as JSON, cut short if it would drown the message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? "nothing";
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

export function listed(items: readonly unknown[]): string {
  const rest = items.length - LONGEST_LIST;
  return items.slice(0, LONGEST_LIST).map(quote).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The candidate that the author most likely meant, if any is close. */
export function nearest(name: string, candidates: Iterable<string>, mostEdits?: number): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, "");
  const wanted = plain(name);
  let best: string | undefined;
  let bestDistance = (mostEdits ?? Math.max(wanted.length > 3 ? 2 : 1, Math.floor(wanted.length / 3))) + 1;
  for (const candidate of [...candidates].sort()) {
    const other = plain(candidate);
    const isPart = Math.min(wanted.length, other.length) > 3 && (other.includes(wanted) || wanted.includes(other));
    // The lengths alone rule most candidates out, and spare the comparison of two long texts.
    const mayBeClose = Math.abs(wanted.length - other.length) < bestDistance && other.length < 500;
    const gap = Math.min(mayBeClose ? editDistance(wanted, other) : Infinity, isPart ? 2 : Infinity);
    if (gap < bestDistance && candidate !== name) {
      best = candidate;
      bestDistance = gap;
    }
  }
  return best;
}

/** A hint that names the nearest candidate, else gives the advice, else lists them all. */
export function suggest(name: string, candidates: readonly string[], advice?: string): string {
  const near = nearest(name, candidates);
  if (near !== undefined) return `Did you mean ${quote(near)}?`;
  return advice ?? (candidates.length > 0 ? `The choices are ${listed(candidates)}.` : "None is defined.");
}

/** The name that a hint from `suggest` proposes, if it proposes one. */
export function suggestionIn(hint: string): string | undefined {
  const quoted = /^Did you mean ("(?:[^"\\]|\\.)*")\?/.exec(hint)?.[1];
  return quoted && JSON.parse(quoted);
}

/** Source text must not move the terminal's cursor or turn the line around. */
export const printable = (text: string): string =>
  text.replaceAll("\t", "  ").replace(/[\p{Cc}\u200b\u2028-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]/gu, "\ufffd");
