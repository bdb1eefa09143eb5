import type { Helper, Signature } from "./helper.js";

export const lt: Helper = (a, b) => (a as number) < (b as number);

export const ltSignature: Signature = {
  usage: "(lt a b)",
  about: "Whether a is less than b.",
  arity: { least: 2, most: 2 },
  types: ["number"],
  needsShape: true,
  mayBeAbsent: "all",
};
