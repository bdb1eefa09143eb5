import { print } from "../print.js";
import { plainForm } from "../values.js";
import type { Helper, Signature } from "./helper.js";

export const includes: Helper = (within, item) => {
  if (Array.isArray(within)) return within.some((held) => plainForm(held) === item);
  if (within instanceof Map) return within.has(item);
  return typeof within === "string" && item != null && within.includes(print(item));
};

export const includesSignature: Signature = {
  usage: "(includes list item)",
  about: "Whether a list or a text holds the item.",
  arity: { least: 2, most: 2 },
  types: ["array", "string"],
  needsShape: true,
  mayBeAbsent: "all",
};
