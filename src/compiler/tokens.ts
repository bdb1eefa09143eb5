import { dialectTags } from "../dialects/tags.js";
import type { Pack, PackPart } from "../format/index.js";
import type { TemplateNode } from "../template/tree.js";
import { lazyPackage } from "./lazy.js";
import { conversationIn, type Turn, treeOf } from "./pack-text.js";

export const ENCODING = "o200k_base";

const tokenizer = lazyPackage<typeof import("gpt-tokenizer/encoding/o200k_base")>("#tokenizer");
const AS_TEXT = { disallowedSpecial: new Set<string>() };

/** Exact for OpenAI's models from GPT-4o on, and an estimate for other families. `<|endoftext|>` is just text. */
export const countTokens = (text: string): number => (text === "" ? 0 : tokenizer().countTokens(text, AS_TEXT));

/** Text, or a spot that a render decides: a value, or a block with its branches. */
type Segment = string | { branches: Segment[][] };
type Measure = (text: string) => number;

const VALUE: Segment = { branches: [] };

function segmentOf(node: TemplateNode): Segment {
  if (node.kind === "text") return node.text;
  if (node.kind !== "block") return node.kind === "cache" ? "" : VALUE;
  const bodies = [...node.branches.map(({ body }) => body), node.otherwise ?? []];
  return { branches: bodies.map((body) => body.map(segmentOf)) };
}

function dialectSegments(dialect: string, source: string): Segment[] {
  const segments: Segment[] = [];
  let position = 0;
  for (const { start, end, text } of dialectTags(dialect, source)) {
    segments.push(source.slice(position, start), text ?? VALUE);
    position = end;
  }
  return [...segments, source.slice(position)];
}

function partSegments({ text }: PackPart): Segment[] {
  if (text === undefined) return [VALUE];
  if (typeof text !== "string")
    return [text.source, ...Object.values(text.files ?? {})].flatMap((source) => dialectSegments(text.dialect, source));
  return treeOf(text).map(segmentOf);
}

/** One list for each text that a provider tokenizes on its own. */
const segmentsOf = (conversation: Turn[]): Segment[][] =>
  conversation.flatMap((turn) => ("parts" in turn ? turn.parts.map(partSegments) : [[VALUE]]));

function sizeOf(segments: Segment[], measure: Measure): number {
  let [size, text] = [0, ""];
  for (const segment of segments) {
    if (typeof segment === "string") text += segment;
    else {
      size += measure(text) + Math.max(0, ...segment.branches.map((branch) => sizeOf(branch, measure)));
      text = "";
    }
  }
  return size + measure(text);
}

/** The size of the text around the values, with the longest branch of each block and one round of each loop. */
export const fixedSize = (conversation: Turn[], measure: Measure): number =>
  segmentsOf(conversation).reduce((size, segments) => size + sizeOf(segments, measure), 0);

function prefixTokens(conversation: Turn[]): number {
  let tokens = 0;
  for (const segments of segmentsOf(conversation)) {
    const end = segments.findIndex((segment) => typeof segment !== "string");
    tokens += sizeOf(end < 0 ? segments : segments.slice(0, end), countTokens);
    if (end >= 0) break;
  }
  return tokens;
}

export interface PromptTokens {
  /** The tokens of the fixed text. */
  fixed: number;
  /** Those before the first variable, which a provider can cache. */
  prefix: number;
}

/** Counts one prompt of a pack, under the override with this key or under none. */
export function promptTokens(pack: Pack, taskType: string, key?: string): PromptTokens {
  const conversation = conversationIn(pack, taskType, key);
  return { fixed: fixedSize(conversation, countTokens), prefix: prefixTokens(conversation) };
}
