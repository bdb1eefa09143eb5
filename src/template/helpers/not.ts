import { isTruthy } from "../values.js";
import type { Helper, Signature } from "./helper.js";

export const not: Helper = (value) => !isTruthy(value);

export const notSignature: Signature = {
  usage: "(not a)",
  about: "Whether the value is false.",
  arity: { least: 1, most: 1 },
  types: ["boolean"],
  mayBeAbsent: "all",
};
