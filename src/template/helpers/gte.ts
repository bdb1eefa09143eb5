import type { Helper, Signature } from "./helper.js";

export const gte: Helper = (a, b) => a != null && b != null && (a as number) >= (b as number);

export const gteSignature: Signature = {
  usage: "(gte a b)",
  about: "Whether a is at least b.",
  arity: { least: 2, most: 2 },
  types: ["number"],
  needsShape: true,
  mayBeAbsent: "all",
  format: 2,
};
