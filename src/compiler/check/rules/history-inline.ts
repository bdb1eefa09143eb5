import { defineWarning } from "../../diagnostics/finding.js";
import { pathText } from "../../diagnostics/place.js";
import type { PromptCheck, Rule } from "../check.js";
import { proseIn } from "../prose.js";

const historyInline = defineWarning<object>("history-inline", {
  about: "`{{history}}` shares its line with text, and so splits a sentence into two messages.",
  message: () => "{{history}} marks where the caller's messages go, so the prompt is split here.",
  hint: () => "Give it a line of its own. For a text, declare history as a variable of type string.",
});

/** In a sentence, `{{history}}` most likely means a text, such as a patient's history. */
const checkPrompt: PromptCheck = ({ source: { body, syntax }, entries, state }, { report }) => {
  if (!body || syntax || state.declared.has("history")) return;
  for (const { place } of entries.filter((entry) => "placeholder" in entry)) {
    const template = state.templates.find(
      (candidate) => candidate.place.source === place.source && pathText(candidate.place.path) === pathText(place.path),
    );
    if (!template || typeof place.part !== "object") continue;
    const prose = proseIn(template);
    const lineEnd = prose.indexOf("\n", place.part.end);
    const line = prose.slice(prose.lastIndexOf("\n", place.part.start) + 1, lineEnd < 0 ? undefined : lineEnd);
    if (line.trim()) report(historyInline(place, {}));
  }
};

export const historyInlineRule: Rule = { warning: historyInline, checkPrompt };
