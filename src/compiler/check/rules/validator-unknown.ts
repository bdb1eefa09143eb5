import { BUILT_IN_TYPES } from "../../../engine/validators/built-in.js";
import { nearest } from "../../../support/wording.js";
import { validatorUnknown } from "../../diagnostics/catalogue/rules.js";
import type { PromptCheck } from "../check.js";

/** Any other type may be the host's own, so only one that is a letter or two from ours is taken for a slip. */
export const checkValidatorUnknown: PromptCheck = ({ source: { spec, place } }, { report }) => {
  for (const [index, { type }] of spec.validators?.entries() ?? []) {
    if (BUILT_IN_TYPES.includes(type)) continue;
    const similar = BUILT_IN_TYPES.filter((known) => Math.abs(known.length - type.length) < 2);
    const near = nearest(type, similar, 2);
    if (near) report(validatorUnknown(place.at("validators", index, "type"), { type, near }));
  }
};
