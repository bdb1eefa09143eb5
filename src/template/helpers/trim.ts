import { print } from "../print.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const trim: Helper = /* @__PURE__ */ needingValues((text) => print(text).trim());

export const trimSignature: Signature = {
  usage: "{{trim text}}",
  about: "The text without the blank space around it.",
  arity: { least: 1, most: 1 },
  types: ["string"],
  mayBeAbsent: "none",
};
