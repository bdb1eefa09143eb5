import type { Helper, Signature } from "./helper.js";

export const eq: Helper = (a, b) => a === b;

export const eqSignature: Signature = {
  usage: "(eq a b)",
  about: "Whether two values are the same. Nothing is converted.",
  arity: { least: 2, most: 2 },
  types: ["string"],
  mayBeAbsent: "all",
  isEquality: true,
};
