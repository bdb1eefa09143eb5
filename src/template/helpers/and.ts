import { isTruthy } from "../values.js";
import type { Helper, Signature } from "./helper.js";

export const and: Helper = (...values) => values.every(isTruthy);

export const andSignature: Signature = {
  usage: "(and a b …)",
  about: "Whether all of the values are true.",
  arity: { least: 2, most: Infinity },
  types: ["boolean"],
  mayBeAbsent: "all",
};
