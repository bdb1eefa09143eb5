import { ownText, plainText, type Stretch, valueText } from "../../template/stretches.js";
import { type JinjaNode, pathOf, subjectOf } from "./syntax.js";

/**
 * Records what a node printed. The stretches from `start` on are those of the bodies that it ran. They stay if they
 * are its output, as for a loop or a macro, and go if it made something else of them, as `{% set %}` or a filter does.
 */
export function recordOutput(stretches: Stretch[], start: number, node: JinjaNode, printed: string): void {
  if (plainText(stretches.slice(start)) === printed) return;
  const subject = subjectOf(node);
  stretches.length = start;
  stretches.push(subject ? valueText(pathOf(subject).join("."), printed) : ownText(printed));
}
