import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const historyInline = defineWarning<object>("history-inline", {
  about: "`{{history}}` shares its line with text, and so splits a sentence into two messages.",
  message: () => "{{history}} marks where the caller's messages go, so the prompt is split here.",
  hint: () => "Give it a line of its own. For a text, declare history as a variable of type string.",
});

/** In a sentence, `{{history}}` most likely means a text, such as a patient's history. */
const checkPrompt: PromptCheck = ({ source: { body }, entries, state }, { report }) => {
  if (!body || state.declared.has("history")) return;
  for (const { place } of entries.filter((entry) => "placeholder" in entry && typeof entry.place.part === "object")) {
    const { text } = place.source;
    const { start, end } = place.source.locate(place);
    const lineEnd = text.indexOf("\n", end);
    const line = text.slice(text.lastIndexOf("\n", start) + 1, lineEnd < 0 ? undefined : lineEnd);
    if (line.replace(/\{\{.*?\}\}/g, "").trim()) report(historyInline(place, {}));
  }
};

export const historyInlineRule: Rule = { warning: historyInline, checkPrompt };
