import { type Helper, needingValues, type Signature } from "./helper.js";

export const add: Helper = /* @__PURE__ */ needingValues((...values) => {
  // A bigint that gets here is too large to be a number.
  const numbers = values.map((value) => (typeof value === "bigint" ? Number.NaN : Number(value)));
  if (numbers.some(Number.isNaN)) throw new Error("add needs numbers");
  return numbers.reduce((sum, number) => sum + number, 0);
});

export const addSignature: Signature = {
  usage: "{{add a b …}}",
  about: "The sum of the numbers.",
  arity: { least: 2, most: Infinity },
  types: ["number"],
  needsShape: true,
  mayBeAbsent: "none",
};
