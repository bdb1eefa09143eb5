import { readExpression } from "./expression.js";
import { escapeText, NOTHING } from "./print.js";
import { type PackToken, scanPack } from "./scan.js";

/* For code that edits a pack's template as text, as the assembly of sections does, and must leave its tags whole. */

export interface PackPiece {
  spelling: string;
  isTag: boolean;
  /** The text that it stands for. Of the tags, only an escape has any. */
  literal: string;
}

function piecesOf(token: PackToken): PackPiece[] {
  if (typeof token === "string") return token ? [{ spelling: token, isTag: false, literal: token }] : [];
  const { spelling, content, mark, rest = [] } = token;
  const expression = mark ? undefined : readExpression(content, []);
  const literal = expression?.kind === "literal" && typeof expression.value === "string" ? expression.value : "";
  return [{ spelling, isTag: true, literal }, ...rest.flatMap(piecesOf)];
}

/** A template's texts and tags in order. Their spellings add up to the template. */
export const packPieces = (template: string): PackPiece[] => scanPack(template).flatMap(piecesOf);

/** What must follow this text, so that no tag can form between it and the next. */
export const guardAfter = (text: string): string => (text.trimEnd().endsWith("{") ? NOTHING : "");

/** Text as a template that stays text, whatever follows it. */
export const sealedText = (text: string): string => escapeText(text) + guardAfter(text);
