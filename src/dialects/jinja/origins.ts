import { ownText, plainText, valueText } from "../../template/stretches.js";
import type { Piece } from "../template.js";
import { type JinjaNode, pathOf, subjectOf } from "./syntax.js";

/** Whatever it prints, the author wrote. */
const isLiteral = (node: JinjaNode): boolean =>
  node.type === "StringLiteral" || (node.type === "Ternary" && isLiteral(node.trueExpr) && isLiteral(node.falseExpr));

/**
 * Records what a node printed. The pieces from `start` on are those of the bodies that it ran. They stay if they
 * are its output, as for a loop or a macro, and go if it made something else of them, as `{% set %}` or a filter does.
 */
export function recordOutput(pieces: Piece[], start: number, node: JinjaNode, printed: string): void {
  if (plainText(pieces.slice(start)) === printed) return;
  const subject = subjectOf(node);
  pieces.length = start;
  if (isLiteral(node)) pieces.push(ownText(printed));
  else if (subject) pieces.push(valueText(pathOf(subject).join("."), printed));
  else if (printed) pieces.push({ ...ownText(printed), isComputed: true });
}
