import type { Stretch } from "../template/stretches.js";

/** Where the metadata of a preview's pack has its `PromptOrigins`. */
export const ORIGINS_KEY = "x-promptpack-origins";

/** One prompt's templates as its pack spells them, each cut into stretches by fragment. */
export interface PromptOrigins {
  /** In the order of the messages. */
  templates: Stretch[][];
  /** The same for each model override. */
  overrides: Record<string, Stretch[][]>;
  /** The texts of each section's items. */
  sections: Record<string, Stretch[][]>;
}
