import type { Role } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { quote, suggest } from "../../support/wording.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { LinkedEntry, Marker, Piece } from "./pieces.js";

const ROLES: Role[] = ["system", "user", "assistant", "tool"];
/** What Gemini and LangChain call them. */
const OTHER_NAMES: Record<string, Role> = { model: "assistant", ai: "assistant", human: "user" };

function roleOf({ role, place }: Marker & { kind: "role" }, report: Report): Role {
  const known = ROLES.find((candidate) => candidate === role) ?? own(OTHER_NAMES, role);
  if (!known) report(tagInvalid(place, { problem: `There is no role ${quote(role)}.`, advice: suggest(role, ROLES) }));
  return known ?? "user";
}

/** The blank space around a marker only lays the file out. A value's own space is never touched. */
function trimmed(pieces: Piece[]): Piece[] {
  const hasContent = (piece: Piece): boolean => piece.kind !== "text" || piece.isValue || piece.text.trim() !== "";
  return pieces
    .slice(Math.max(0, pieces.findIndex(hasContent)), pieces.findLastIndex(hasContent) + 1)
    .map((piece, index, kept) => {
      if (piece.kind !== "text" || piece.isValue) return piece;
      const text = index === 0 ? piece.text.trimStart() : piece.text;
      return { ...piece, text: index === kept.length - 1 ? text.trimEnd() : text };
    });
}

export const isMarker = (piece: Piece | Marker): piece is Marker => piece.kind === "role" || piece.kind === "history";

/** Splits a body at its markers. Text before the first is the system's, and text after `{{history}}` is the user's. */
export function splitBody(pieces: (Piece | Marker)[], start: Place, report: Report): LinkedEntry[] {
  if (!pieces.some(isMarker)) return [{ role: "system", content: pieces as Piece[], place: start }];
  const entries: LinkedEntry[] = [];
  let current = { role: "system" as Role, content: [] as Piece[], place: start };
  const finish = (): void => {
    const content = trimmed(current.content);
    if (content.length > 0) entries.push({ ...current, content });
  };
  for (const piece of pieces) {
    if (!isMarker(piece)) {
      current.content.push(piece);
      continue;
    }
    finish();
    if (piece.kind === "history") entries.push({ placeholder: "history", optional: true, place: piece.place });
    current = { role: piece.kind === "role" ? roleOf(piece, report) : "user", content: [], place: piece.place };
  }
  finish();
  return entries;
}
