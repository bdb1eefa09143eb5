import type { PackValidator } from "../../format/index.js";

/** Whether a violation rejects the answer. It does unless the validator says otherwise. */
export const isEnforced = ({ enabled, fail_on_violation }: PackValidator): boolean =>
  enabled !== false && fail_on_violation !== false;
