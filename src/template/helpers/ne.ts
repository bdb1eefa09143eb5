import type { Helper, Signature } from "./helper.js";

export const ne: Helper = (a, b) => a !== b;

export const neSignature: Signature = {
  usage: "(ne a b)",
  about: "Whether two values differ. Nothing is converted.",
  arity: { least: 2, most: 2 },
  types: ["string"],
  mayBeAbsent: "all",
  isEquality: true,
};
