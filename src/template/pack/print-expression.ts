import { type Expression, type PathExpression, SIMPLE_NAME } from "../tree.js";

function printPath({ isData, up, isScoped, segments }: PathExpression): string {
  const names = segments.map(({ text }) => (SIMPLE_NAME.test(text) ? text : `[${text}]`));
  if (!isData && (names.length === 0 || (isScoped && up === 0))) names.unshift("this");
  return `${isData ? "@" : ""}${"../".repeat(up)}${names.join(".")}`;
}

/** An expression as an argument, or as the subject of a block. */
export const printOperand = (expression: Expression): string =>
  expression.kind === "call" ? `(${printExpression(expression)})` : printExpression(expression);

/** An expression in the one spelling that packs use. */
export function printExpression(expression: Expression): string {
  if (expression.kind === "literal") return JSON.stringify(expression.value);
  if (expression.kind === "path") return printPath(expression);
  return [expression.helper, ...expression.args.map(printOperand)].join(" ");
}
