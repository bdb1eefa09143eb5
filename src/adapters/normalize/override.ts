import type { AssembledPrompt } from "../../runtime/assembled-prompt.js";
import { pickOverride } from "../../runtime/models.js";
import { identifyModel } from "../models/identify.js";
import type { Invalid } from "./turn.js";

const spell = (key: string | undefined): string => (key === undefined ? "no override" : `the override "${key}"`);

/** Under `strict`, a prompt must have been assembled for the model that it is sent to. */
export function checkOverride({ overrideKeys, override }: AssembledPrompt, model: string, invalid: Invalid): void {
  if (!overrideKeys) return;
  const picked = pickOverride(overrideKeys, model);
  if (picked === override) return;
  const known = identifyModel(model);
  // A deployment's own name may stand for any model, and a platform's name for the one that is in it.
  if (picked === undefined && (!known || pickOverride(overrideKeys, known.bareName) === override)) return;
  invalid(
    `the model "${model}"`,
    `picks ${spell(picked)}, but the prompt was assembled with ${spell(override)}: give loadWithVars the same model`,
  );
}
