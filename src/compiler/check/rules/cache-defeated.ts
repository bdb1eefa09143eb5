import { defineWarning } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import { isMessage, type LinkedNode, templatesOf } from "../../link/linked.js";
import type { PromptCheck, Rule } from "../check.js";

const cacheDefeated = defineWarning<{ length: number }>("cache-defeated", {
  about: "A variable stands before a long fixed text, so a provider cannot reuse that text from its cache.",
  message: ({ length }) =>
    `This changes with its value, so the ${length} fixed characters after it are cached anew for each value.`,
  hint: () => "Move it below the long text. If it is the same in every request, fix it with vars in the config.",
});

/** About 1,024 tokens, the least that providers cache. Counting tokens would slow every build down. */
const LONG_TEXT = 4096;

/** Providers cache a prompt from its start, up to the first difference. */
const checkPrompt: PromptCheck = ({ entries }, { report }) => {
  const templates = entries.filter(isMessage).flatMap(templatesOf);
  let firstVariable: Place | undefined;
  let run = 0;
  let longest = 0;
  for (const node of ([] as LinkedNode[]).concat(...templates.filter((template) => Array.isArray(template)))) {
    if (node.kind === "value" || node.kind === "block") {
      firstVariable ??= node.place;
      run = 0;
    } else if (node.kind === "text" && firstVariable && !node.isAssembly) {
      run += node.text.length;
      longest = Math.max(longest, run);
    }
  }
  if (firstVariable && longest >= LONG_TEXT) report(cacheDefeated(firstVariable, { length: longest }));
};

export const cacheDefeatedRule: Rule = { warning: cacheDefeated, checkPrompt };
