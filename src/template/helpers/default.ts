import type { Helper, Signature } from "./helper.js";

export const defaultTo: Helper = (value, fallback) => (value == null || value === "" ? fallback : value);

export const defaultSignature: Signature = {
  usage: '{{default value "fallback"}}',
  about: "The fallback, if the value is absent, null or empty text.",
  arity: { least: 2, most: 2 },
  types: [],
  mayBeAbsent: "first",
};
