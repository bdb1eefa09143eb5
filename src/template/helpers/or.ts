import { isTruthy } from "../values.js";
import type { Helper, Signature } from "./helper.js";

export const or: Helper = (...values) => values.some(isTruthy);

export const orSignature: Signature = {
  usage: "(or a b …)",
  about: "Whether any of the values is true.",
  arity: { least: 2, most: Infinity },
  types: ["boolean"],
  mayBeAbsent: "all",
};
