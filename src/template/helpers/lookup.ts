import { print } from "../print.js";
import { readField } from "../values.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const lookup: Helper = /* @__PURE__ */ needingValues((holder, key) =>
  holder instanceof Map && holder.has(key) ? holder.get(key) : readField(holder, print(key)),
);

export const lookupSignature: Signature = {
  usage: "{{lookup holder key}}",
  about: "The field or item that a key names.",
  arity: { least: 2, most: 2 },
  types: ["object", "string"],
  needsShape: true,
  mayBeAbsent: "none",
  format: 2,
};
