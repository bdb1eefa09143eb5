import { print } from "../print.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const join: Helper = /* @__PURE__ */ needingValues((list, separator = ", ") =>
  (list instanceof Map ? [...list.values()] : [list].flat()).map(print).join(print(separator)),
);

export const joinSignature: Signature = {
  usage: '{{join list}} or {{join list "; "}}',
  about: "The items of a list, with a separator between them.",
  arity: { least: 1, most: 2 },
  types: ["array", "string"],
  mayBeAbsent: "none",
};
