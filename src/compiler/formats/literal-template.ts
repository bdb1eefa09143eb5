import { escapeSource, sourceOfSlot } from "../../template/source/escape.js";
import type { Range } from "../diagnostics/place.js";

/** Where another tool's text takes a value. */
export interface Slot extends Range {
  name: string;
}

export interface LiteralTemplate {
  template: string;
  /** Where a range of the template stands in the text that it was made from. */
  originOf(range: Range): Range;
}

/** A template of our own language that prints `text` as it is, but for a value in each slot. */
export function literalTemplate(text: string, slots: Slot[] = []): LiteralTemplate {
  const pieces: { at: number; from: Range }[] = [];
  let template = "";
  const add = (source: string, from: Range): void => {
    pieces.push({ at: template.length, from });
    template += source;
  };
  let position = 0;
  const addTextUpTo = (end: number): void => {
    // Escapes shift what follows them, and with a piece for each line the shift ends there.
    for (const line of text.slice(position, end).split(/(?<=\n)/)) {
      add(escapeSource(line), { start: position, end: position + line.length });
      position += line.length;
    }
  };
  for (const slot of slots) {
    addTextUpTo(slot.start);
    add(sourceOfSlot(slot.name, text.charAt(slot.start - 1)), slot);
    position = slot.end;
  }
  addTextUpTo(text.length);

  const offsetOf = (offset: number): number => {
    const { at = 0, from = { start: 0, end: 0 } } = pieces.findLast((piece) => piece.at <= offset) ?? {};
    return Math.min(from.start + offset - at, from.end);
  };
  return { template, originOf: ({ start, end }) => ({ start: offsetOf(start), end: offsetOf(end) }) };
}
