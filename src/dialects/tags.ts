import type { DialectName, Span } from "./template.js";

export interface DialectTag extends Span {
  /** What it always prints, as a raw block does. A comment prints "". Undefined if a render decides. */
  text?: string;
}

const TAGS = new Map<string, RegExp>(
  Object.entries({
    jinja2: /\{%-?\s*raw\s*-?%\}(?<text>.*?)\{%-?\s*endraw\s*-?%\}|(?<comment>\{#.*?#\})|\{\{.*?\}\}|\{%.*?%\}/gs,
    mustache: /(?<comment>\{\{!.*?\}\})|\{\{.*?\}\}\}?/gs,
    "f-string": /(?<text>[{}])\k<text>|\{(?:[^{}]|\{[^{}]*\})*\}/g,
  } satisfies Record<DialectName, RegExp>),
);

/** Finds a template's tags without its library, also if it is broken. A language that we do not know has none. */
export function dialectTags(dialect: string, source: string): DialectTag[] {
  const pattern = TAGS.get(dialect);
  return Array.from(pattern ? source.matchAll(pattern) : [], ({ 0: tag, groups, index }) => ({
    start: index,
    end: index + tag.length,
    text: groups?.comment ? "" : groups?.text,
  }));
}
