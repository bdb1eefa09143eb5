import { estimateTokens } from "../../../engine/characters.js";
import type { Traced } from "../../../engine/tracer.js";
import type { Origin, Stretch } from "../../../template/stretches.js";
import type { Workspace } from "../workspace.js";

export interface Part {
  key: string;
  kind: Origin["kind"] | "schema";
  name: string;
  tokens: number;
}

export interface Costs {
  total: number;
  /** In the order in which they first appear. They add up to the total. */
  parts: Part[];
  byMessage: number[];
  isEstimate: boolean;
}

const MOST_REMEMBERED = 2000;
const remembered = new Map<string, number>();

export const keyOf = (origin: Origin): string => ("name" in origin ? `${origin.kind}:${origin.name}` : origin.kind);

/** Tools and the output schema are counted as JSON. Each provider words them in its own way. */
const schemasOf = ({ prompt: { tools, outputSchema } }: Traced): [name: string, text: string][] =>
  Object.entries({ Tools: tools.length > 0 ? tools : undefined, "Output schema": outputSchema }).flatMap(
    ([name, value]) => (value ? [[name, JSON.stringify(value)]] : []),
  );

const joined = (spans: { text: string }[]): string => spans.map(({ text }) => text).join("");

/** A space belongs to the token after it, so it is counted with the next span. */
const piecesOf = (spans: Stretch[]): string[] =>
  spans.map(({ text }, index) => (spans[index - 1]?.text.endsWith(" ") ? " " : "") + text.replace(/ $/, ""));

const nameOf = (origin: Origin): string =>
  origin.kind === "text" ? "Own text" : origin.kind === "value" ? `{{${origin.name}}}` : origin.name;

/** A token can lie across two spans. The prompt's own text makes up the difference, or else the largest span. */
function partsOf(spans: Stretch[], count: (text: string) => number): Part[] {
  const counts = piecesOf(spans).map(count);
  const parts = spans.map(({ origin }, index) => ({
    key: keyOf(origin),
    kind: origin.kind,
    name: nameOf(origin),
    tokens: counts[index] ?? 0,
  }));
  let excess = counts.reduce((sum, tokens) => sum + tokens, 0) - count(joined(spans));
  for (const part of parts.toSorted(
    (a, b) => Number(b.kind === "text") - Number(a.kind === "text") || b.tokens - a.tokens,
  )) {
    const taken = Math.min(excess, part.tokens);
    part.tokens -= taken;
    excess -= taken;
  }
  return parts;
}

function costsOf(traced: Traced, count: (text: string) => number): Omit<Costs, "isEstimate"> {
  const parts = new Map<string, Part>();
  const add = (part: Part): unknown =>
    parts.set(part.key, { ...part, tokens: part.tokens + (parts.get(part.key)?.tokens ?? 0) });
  const byMessage = traced.spans.map((spans) => {
    for (const part of partsOf(spans, count)) add(part);
    return count(joined(spans));
  });
  for (const [name, text] of schemasOf(traced)) add({ key: name, kind: "schema", name, tokens: count(text) });
  const all = [...parts.values()].filter(({ kind, tokens }) => kind !== "text" || tokens > 0);
  return { total: all.reduce((sum, { tokens }) => sum + tokens, 0), parts: all, byMessage };
}

export const estimateCosts = (traced: Traced): Costs => ({ ...costsOf(traced, estimateTokens), isEstimate: true });

/** Asks only about texts that are new, which after a keystroke are one span and its message. */
export async function countCosts(traced: Traced, home: Workspace | undefined): Promise<Costs> {
  if (!home?.tokens) return estimateCosts(traced);
  const texts = new Set([
    ...traced.spans.flatMap((spans) => [joined(spans), ...piecesOf(spans)]),
    ...schemasOf(traced).map(([, text]) => text),
  ]);
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  const counts = new Map([...texts].map((text) => [text, remembered.get(text)]));
  const unknown = [...texts].filter((text) => !remembered.has(text));
  for (const [index, count] of (unknown.length > 0 ? await home.tokens(unknown) : []).entries()) {
    for (const map of [counts, remembered]) map.set(unknown[index] as string, count);
  }
  return { ...costsOf(traced, (text) => counts.get(text) ?? 0), isEstimate: false };
}
