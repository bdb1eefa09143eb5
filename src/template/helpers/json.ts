import { printJson } from "../print.js";
import { type Helper, needingValues, type Signature } from "./helper.js";

export const json: Helper = /* @__PURE__ */ needingValues(printJson);

export const jsonSignature: Signature = {
  usage: "{{json value}} or {{json value 2}}",
  about: "The value as JSON, indented if a width is given.",
  arity: { least: 1, most: 2 },
  types: ["object", "number"],
  mayBeAbsent: "none",
};
