import type { Helper, Signature } from "./helper.js";

export const gt: Helper = (a, b) => (a as number) > (b as number);

export const gtSignature: Signature = {
  usage: "(gt a b)",
  about: "Whether a is greater than b.",
  arity: { least: 2, most: 2 },
  types: ["number"],
  needsShape: true,
  mayBeAbsent: "all",
};
