import type { FoldingRange } from "vscode-languageserver";
import { frontMatterRange, isDataFile } from "../../compiler/service.js";
import { blockRanges } from "../../template/editing/folds.js";
import { rangeIn } from "../documents.js";
import type { Feature } from "../feature.js";

/** An editor stops folding YAML by its indentation once a server offers any range, so these are offered too. */
function byIndentation(yaml: string): FoldingRange[] {
  const folds: FoldingRange[] = [];
  const open: { line: number; indent: number }[] = [];
  let endLine = 0;
  // The last line closes whatever is open.
  for (const [line, text] of [...yaml.split(/\r\n?|\n/), "."].entries()) {
    const indent = text.search(/\S/);
    if (indent < 0) continue;
    const closed = open.splice(open.findLastIndex((outer) => outer.indent < indent) + 1);
    folds.push(...closed.map(({ line: startLine }) => ({ startLine, endLine })));
    open.push({ line, indent });
    endLine = line;
  }
  return folds;
}

export const folding: Feature = ({ connection, workspace }) => {
  connection.onFoldingRanges(async ({ textDocument }) => {
    const [source] = await workspace.sources(textDocument);
    if (!source) return null;
    const { document, symbols, file } = source;
    const text = document.getText();
    const frontMatter = isDataFile(file) ? undefined : frontMatterRange(text);
    const comments = symbols.tagsIn(file).flatMap(({ kind, range }) => (kind === "comment" ? range : []));
    // The closing line stays in sight.
    const enclosed = [frontMatter ?? [], symbols.inTemplates(file, blockRanges), comments].flat().map((offsets) => {
      const { start, end } = rangeIn(document, offsets);
      return { startLine: start.line, endLine: end.line - 1 };
    });
    const indented = byIndentation(isDataFile(file) ? text : text.slice(0, frontMatter?.end ?? 0));
    const folds = [...indented, ...enclosed].filter(({ startLine, endLine }) => startLine < endLine);
    const byLine = new Map(folds.map((fold) => [fold.startLine, fold]));
    return [...byLine.values()].sort((a, b) => a.startLine - b.startLine);
  });
  return { foldingRangeProvider: true };
};
