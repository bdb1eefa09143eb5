import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const toolBlocked = defineWarning<{ name: string }>("tool-blocked", {
  about: "A prompt allows a tool that its own policy blocks.",
  message: ({ name }) => `The tool ${quote(name)} is both allowed and blocked.`,
  hint: () => "Remove it from allowed_tools or from the blocklist.",
});

/** One of the two lists does not say what its author meant. */
const checkPrompt: PromptCheck = ({ source: { spec, place } }, { report }) => {
  spec.tool_policy?.blocklist?.forEach((name, slot) => {
    const index = spec.allowed_tools?.indexOf(name) ?? -1;
    const blocked = { message: "blocked here", place: place.at("tool_policy", "blocklist", slot) };
    if (index >= 0) report(toolBlocked(place.at("allowed_tools", index), { name }, blocked));
  });
};

export const toolBlockedRule: Rule = { warning: toolBlocked, checkPrompt };
