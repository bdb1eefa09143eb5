import { ownText } from "../../template/stretches.js";
import type { Piece } from "../template.js";
import { isOwn, type RoleLine, readRoleLine } from "./role-line.js";

/* Cuts a text into turns, by Prompty's rules. The build does this with names for values, and a render with values. */

export interface TextTurn extends RoleLine {
  content: Piece[];
}

/** Where a thread or a medium goes. */
export interface SlotTurn {
  input: string;
}

export type Turn = TextTurn | SlotTurn;

/** Only the author's line breaks count. */
function linesOf(pieces: Piece[]): Piece[][] {
  const lines: Piece[][] = [[]];
  for (const piece of pieces) {
    if (!isOwn(piece)) {
      if (piece.text || piece.slot) lines.at(-1)?.push(piece);
      continue;
    }
    for (const [index, text] of piece.text.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (text) lines.at(-1)?.push(ownText(text));
    }
  }
  return lines.at(-1)?.length ? lines : lines.slice(0, -1);
}

export const BLANK = /\s/;
const LINE_BREAK = /\n/;

/** Without the characters at either end that match. */
export function stripped(pieces: Piece[], pattern: RegExp): Piece[] {
  const stays = (character: string): boolean => !pattern.test(character);
  const hasContent = ({ text }: Piece): boolean => text.split("").some(stays);
  const kept = pieces.slice(Math.max(0, pieces.findIndex(hasContent)), pieces.findLastIndex(hasContent) + 1);
  return kept.map((piece, index) => {
    const start = index === 0 ? piece.text.split("").findIndex(stays) : 0;
    const end = index === kept.length - 1 ? piece.text.split("").findLastIndex(stays) + 1 : undefined;
    return { ...piece, text: piece.text.slice(start, end) };
  });
}

function aroundSlots(head: RoleLine, content: Piece[]): Turn[] {
  const turns: Turn[] = [];
  let run: Piece[] = [];
  const endRun = (): void => {
    const text = stripped(run, BLANK);
    if (text.length > 0) turns.push({ ...head, content: text });
    run = [];
  };
  for (const piece of content) {
    if (piece.slot === undefined) run.push(piece);
    else {
      endRun();
      turns.push({ input: piece.slot });
    }
  }
  endRun();
  return turns;
}

/** `threads` go last if the text has no slot at all. */
export function splitTurns(pieces: Piece[], version: number, threads: string[]): Turn[] {
  const opening: RoleLine = { role: "system", attributes: {}, hasValues: false };
  const sections = [{ head: opening, lines: [] as Piece[][] }];
  for (const line of linesOf(pieces)) {
    const head = readRoleLine(line, version);
    if (head) sections.push({ head, lines: [] });
    else sections.at(-1)?.lines.push(line);
  }
  const turns = sections.flatMap(({ head, lines }): Turn[] => {
    const content = lines.flatMap((line, index): Piece[] => (index > 0 ? [ownText("\n"), ...line] : line));
    // Prompty 2 keeps the spaces at the ends of a message, and a message that is only blank lines.
    const isTrimmed = version === 1 || content.some(({ slot }) => slot !== undefined);
    const isBlankOpening = head === opening && content.every(({ text }) => !text.trim());
    if (isTrimmed || isBlankOpening) return aroundSlots(head, content);
    return lines.length > 0 ? [{ ...head, content: stripped(content, LINE_BREAK) }] : [];
  });
  return turns.some((turn) => "input" in turn) ? turns : [...turns, ...threads.map((input) => ({ input }))];
}
