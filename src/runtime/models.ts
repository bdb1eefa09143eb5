import { matchesGlob } from "../template/glob.js";

/** The exact name, else the longest glob that matches. Ties go by alphabet, so the order of keys never matters. */
export const pickOverride = (keys: string[], model: string): string | undefined =>
  keys.includes(model)
    ? model
    : keys.filter((key) => matchesGlob(key, model)).sort((a, b) => b.length - a.length || (a < b ? -1 : 1))[0];
