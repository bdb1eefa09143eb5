import type { NameAnswer, NameQuestion } from "../api.js";
import type { ProjectState } from "./project.js";

/** What the language server would show on hover, and where it would go. */
export function describeName({ snapshot, files }: ProjectState, { path, offset, edits }: NameQuestion): NameAnswer {
  if (!files.isSource(path)) return { definitions: [] };
  const symbols = snapshot.symbols(new Map(Object.entries(edits)));
  const definitions = symbols
    .definitions(path, offset)
    .filter(({ file }) => files.isSource(file))
    .map(({ file, start }) => {
      const before = symbols.textOf(file).slice(0, start);
      return { path: file, line: before.split("\n").length, column: start - before.lastIndexOf("\n") };
    });
  return { hover: symbols.hover(path, offset), definitions };
}
