import { BUILT_IN_TYPES } from "../../../engine/validators/built-in.js";
import { nearest, quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const validatorUnknown = defineWarning<{ type: string; near: string }>("validator-unknown", {
  about: "A validator's type is nearly that of a built-in one.",
  message: ({ type }) => `No built-in validator is called ${quote(type)}, so the host must supply it.`,
  hint: ({ near }) => `Did you mean ${quote(near)}?`,
});

/** Any other type may be the host's own, so only one that is a letter or two from ours is taken for a slip. */
const checkPrompt: PromptCheck = ({ source: { spec, place } }, { report }) => {
  for (const [index, { type }] of spec.validators?.entries() ?? []) {
    if (BUILT_IN_TYPES.includes(type)) continue;
    const similar = BUILT_IN_TYPES.filter((known) => Math.abs(known.length - type.length) < 2);
    const near = nearest(type, similar, 2);
    if (near) report(validatorUnknown(place.at("validators", index, "type"), { type, near }));
  }
};

export const validatorUnknownRule: Rule = { warning: validatorUnknown, checkPrompt };
