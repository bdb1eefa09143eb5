import type { Pack } from "../format/index.js";
import { compact } from "../runtime/objects.js";
import { markOf, type Origin } from "../sections/marks.js";
import { emitPrompt } from "./emit/prompt.js";
import { printTemplate } from "./emit/template.js";
import type { LinkedPrompt } from "./link/index.js";
import { isMessage, type LinkedEntry, type LinkedTemplate, type Piece, textPiece } from "./link/pieces.js";
import { mapTexts } from "./link/sections.js";
import { printExpression } from "./parse/print.js";
import type { Expression } from "./parse/syntax.js";
import type { Opening } from "./parse/tag.js";
import type { Library } from "./project/sources.js";

/** In a block with a subject, a path is named after that subject: `orders[].id`, and not `this.id`. */
function nameOf(expression: Expression, blocks: Opening[]): string {
  const index = blocks.findLastIndex(({ name }) => name === "each" || name === "with");
  const block = blocks[index];
  if (!block || expression.kind !== "path" || expression.isData || expression.up > 0)
    return printExpression(expression);
  const isParameter = blocks.some(({ parameters }) => parameters.includes(expression.keys[0] ?? ""));
  if (isParameter && !expression.isScoped) return printExpression(expression);
  const subject = nameOf(block.subject, blocks.slice(0, index)) + (block.name === "each" ? "[]" : "");
  return [subject, ...expression.keys].join(".");
}

function markedPieces(pieces: Piece[], own: Origin): Piece[] {
  const blocks: Opening[] = [];
  const originOf = (piece: Piece): Origin | undefined => {
    if (piece.kind === "value") return { kind: "value", name: nameOf(piece.expression, blocks) };
    if (piece.kind === "text") return piece.fragment === undefined ? own : { kind: "fragment", name: piece.fragment };
    const left = piece.kind === "open" ? undefined : blocks.pop();
    if (piece.kind === "open") blocks.push(piece.opening);
    // A bare `else` has the context of the text around its block.
    if (piece.kind === "else" && left) blocks.push(piece.opening ?? { ...left, name: "if", parameters: [] });
    return undefined;
  };
  return pieces.flatMap((piece) => {
    const origin = originOf(piece);
    return origin ? [textPiece(markOf(origin)), piece] : piece;
  });
}

const markedTemplate = (template: LinkedTemplate): LinkedTemplate =>
  Array.isArray(template) ? markedPieces(template, { kind: "text" }) : template;

/** The assembly trims an item's text and drops a blank one, so the marks stay inside its outer spaces. */
function markedItemText(text: string, pieces: Piece[], own: Origin): string {
  if (!text.trim()) return text;
  const last = pieces.at(-1);
  const isForeignEnd = last?.kind === "value" || (last?.kind === "text" && last.fragment !== undefined);
  const printed = printTemplate(markedPieces(pieces, own));
  const start = printed.replace(/^(\ufdd0[^\ufdd1]*\ufdd1)(\s+)/, "$2$1");
  const body = start.trimEnd();
  return isForeignEnd ? body + markOf(own) + start.slice(body.length) : start;
}

function markedSections({ sections: linked, source }: LinkedPrompt): LinkedPrompt["sections"] {
  if (!linked?.sections) return linked;
  const entries = Object.entries(linked.sections).map(([name, section]) => {
    const items = mapTexts(section.items, source.place, (text) => {
      const pieces = linked.pieces.get(text);
      return pieces ? markedItemText(text, pieces, { kind: "section", name }) : text;
    });
    return [name, { ...section, items }];
  });
  return { ...linked, sections: Object.fromEntries(entries) };
}

function markedEntry(entry: LinkedEntry): LinkedEntry {
  if (!isMessage(entry)) return entry;
  const { content } = entry;
  if (!("parts" in content)) return { ...entry, content: markedTemplate(content) };
  return {
    ...entry,
    content: {
      parts: content.parts.map((part) => ("text" in part ? { ...part, text: markedTemplate(part.text) } : part)),
    },
  };
}

/** A pack of one prompt that renders as `pack` does, but with a mark before each fragment's text and each value. */
export function markedPack(pack: Pack, linked: LinkedPrompt, library: Library): Pack {
  const overrides = new Map(
    Array.from(linked.overrides, ([key, override]) => [
      key,
      { ...override, entries: override.entries.map(markedEntry) },
    ]),
  );
  const entries = linked.entries.map(markedEntry);
  const { prompt, extension } = emitPrompt(
    { ...linked, entries, overrides, sections: markedSections(linked) },
    library,
  );
  const { name } = linked.source;
  const metadata = { "x-promptpack": { format: 1, prompts: { [name]: extension } } };
  return compact({ ...pack, prompts: { [name]: prompt }, metadata });
}
