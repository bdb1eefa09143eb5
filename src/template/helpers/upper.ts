import { print } from "../print.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const upper: Helper = /* @__PURE__ */ needingValues((text) => print(text).toUpperCase());

export const upperSignature: Signature = {
  usage: "{{upper text}}",
  about: "The text in capitals.",
  arity: { least: 1, most: 1 },
  types: ["string"],
  mayBeAbsent: "none",
};
