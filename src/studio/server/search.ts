import { searchable, type TextHits } from "../api.js";
import type { ProjectState } from "./project.js";

/** For each term, the items whose files have it in any case, each with the first place. */
export function searchText(state: ProjectState, terms: string[], edits: Record<string, string>): TextHits[] {
  const symbols = state.snapshot.symbols(new Map(Object.entries(edits)));
  const texts = state
    .items()
    .flatMap(({ id, files }) => files.map((path) => ({ id, path, text: searchable(symbols.textOf(path)) })));
  return terms.map((term) => {
    const hits = new Map<string, TextHits[string]>();
    for (const { id, path, text } of texts) {
      const offset = hits.has(id) ? -1 : text.indexOf(searchable(term));
      if (offset >= 0) hits.set(id, { path, line: text.slice(0, offset).split("\n").length });
    }
    return Object.fromEntries(hits);
  });
}
