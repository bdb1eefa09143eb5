import type { Pack } from "../format/index.js";
import { compact } from "../runtime/objects.js";
import { markOf, type Origin } from "../sections/marks.js";
import { printExpression } from "../template/pack/print-expression.js";
import { rootedPath, type Scopes, scopesInside, spellRootedPath } from "../template/scope.js";
import { emitPrompt } from "./emit/prompt.js";
import { printTemplate } from "./emit/template.js";
import type { LinkedPrompt } from "./link/index.js";
import { isMessage, type LinkedEntry, type LinkedNode, type LinkedTemplate, textNode } from "./link/linked.js";
import { mapTexts } from "./link/sections.js";
import type { Library } from "./project/sources.js";

function markedPieces(nodes: LinkedNode[], own: Origin, scopes: Scopes = []): LinkedNode[] {
  return nodes.flatMap((node): LinkedNode[] => {
    if (node.kind === "block") {
      const branches = node.branches.map((branch) => ({
        ...branch,
        body: markedPieces(branch.body, own, scopesInside(branch, scopes)),
      }));
      return [{ ...node, branches, otherwise: node.otherwise && markedPieces(node.otherwise, own, scopes) }];
    }
    if (node.kind === "text")
      return [textNode(markOf(node.fragment === undefined ? own : { kind: "fragment", name: node.fragment })), node];
    if (node.kind !== "value") return [node];
    // In a block with a subject, a path is named after that subject: `orders[].id`, and not `this.id`.
    const rooted = rootedPath(node.expression, scopes);
    const name = rooted && scopes.length > 0 ? spellRootedPath(rooted) : printExpression(node.expression);
    return [textNode(markOf({ kind: "value", name })), node];
  });
}

const markedTemplate = (template: LinkedTemplate): LinkedTemplate =>
  Array.isArray(template) ? markedPieces(template, { kind: "text" }) : template;

/** The assembly trims an item's text and drops a blank one, so the marks stay inside its outer spaces. */
function markedItemText(text: string, pieces: LinkedNode[], own: Origin): string {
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
      const pieces = linked.nodes.get(text);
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
  const { prompt, extension, format } = emitPrompt(
    { ...linked, entries, overrides, sections: markedSections(linked) },
    library,
  );
  const { name } = linked.source;
  const metadata = { "x-promptpack": { format, prompts: { [name]: extension } } };
  return compact({ ...pack, prompts: { [name]: prompt }, metadata });
}
