import { placeholderIgnored } from "../../diagnostics/catalogue/github-models.js";
import type { Report } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import type { Slot } from "../literal-template.js";

/* GitHub has no template language. It replaces `{{name}}`, and every other brace is text. */

const PLACEHOLDER = /\{\{([^{}[\]"\\\n]+)\}\}/g;
const NAME = /^[.-]*[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;

const candidatesIn = (text: string): Slot[] =>
  Array.from(text.matchAll(PLACEHOLDER), ({ 0: whole, 1: name = "", index: start }) => ({
    name,
    start,
    end: start + whole.length,
  }));

/** `gh models` also fills in a name such as `first name`, if it has a value. `columns` are those of `testData`. */
export const placeholdersIn = (text: string, columns: ReadonlySet<string>): Slot[] =>
  candidatesIn(text).filter(({ name }) => NAME.test(name) || columns.has(name));

export function warnOfSpaces(text: string, place: Place, columns: ReadonlySet<string>, report: Report): void {
  for (const slot of candidatesIn(text)) {
    const name = slot.name.trim();
    const isWorkflowExpression = text.charAt(slot.start - 1) === "$";
    if (name !== slot.name && NAME.test(name) && !columns.has(slot.name) && !isWorkflowExpression)
      report(placeholderIgnored(place.within(slot), { name }));
  }
}

/** The text with a row's values in it, in pieces that end wherever it says `{{gap}}`. */
export function filledPieces(text: string, row: ReadonlyMap<string, string>, gap?: string): string[] {
  const pieces: string[] = [];
  let piece = "";
  let position = 0;
  for (const { name, start, end } of candidatesIn(text)) {
    piece += text.slice(position, start);
    position = end;
    if (name === gap) {
      pieces.push(piece);
      piece = "";
    } else piece += row.get(name) ?? text.slice(start, end);
  }
  return [...pieces, piece + text.slice(position)];
}
