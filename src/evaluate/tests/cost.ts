import type { Usage } from "../../engine/providers/provider.js";
import type { Prices } from "./types.js";

export const costOf = (usage: Usage | undefined, prices: Prices | undefined): number | undefined =>
  usage && prices && (usage.prompt_tokens * prices[0] + usage.completion_tokens * prices[1]) / 1e6;
