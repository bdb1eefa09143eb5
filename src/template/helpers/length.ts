import { entriesOf, print } from "../print.js";
import { isRecord } from "../values.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const length: Helper = /* @__PURE__ */ needingValues(
  (value) => (Array.isArray(value) ? value : isRecord(value) ? entriesOf(value) : print(value)).length,
);

export const lengthSignature: Signature = {
  usage: "{{length list}}",
  about: "The number of items, fields or characters.",
  arity: { least: 1, most: 1 },
  types: ["array"],
  mayBeAbsent: "none",
};
