import { print } from "../print.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const lower: Helper = /* @__PURE__ */ needingValues((text) => print(text).toLowerCase());

export const lowerSignature: Signature = {
  usage: "{{lower text}}",
  about: "The text in small letters.",
  arity: { least: 1, most: 1 },
  types: ["string"],
  mayBeAbsent: "none",
};
