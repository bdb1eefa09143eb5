import type { Helper, Signature } from "./helper.js";

export const lte: Helper = (a, b) => a != null && b != null && (a as number) <= (b as number);

export const lteSignature: Signature = {
  usage: "(lte a b)",
  about: "Whether a is at most b.",
  arity: { least: 2, most: 2 },
  types: ["number"],
  needsShape: true,
  mayBeAbsent: "all",
  format: 2,
};
