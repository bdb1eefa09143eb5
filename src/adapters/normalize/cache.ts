import type { Part, Turn } from "./turn.js";

/** For a provider that takes no marker: a text that `{{cache "above"}}` cut in two is one text again. */
export function withoutCacheMarks(turn: Turn): Turn {
  const parts: Part[] = [];
  for (const part of turn.parts) {
    const last = parts.at(-1);
    if (last?.endsCache && last.type === "text" && part.type === "text") {
      parts[parts.length - 1] = { ...part, text: last.text + part.text, path: last.path };
    } else {
      parts.push(part);
    }
  }
  return { ...turn, parts };
}
