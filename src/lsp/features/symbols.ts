import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import type { ProjectSymbol } from "../../compiler/service.js";
import { type Offsets, rangeIn } from "../documents.js";
import { distinct, type Feature } from "../feature.js";
import type { Source } from "../workspace.js";

/** Editors ask again as the query grows. */
const MOST_RESULTS = 100;

const KINDS: Partial<Record<ProjectSymbol["kind"], SymbolKind>> = {
  prompt: SymbolKind.Class,
  fragment: SymbolKind.Module,
  tool: SymbolKind.Function,
};
const kindOf = ({ kind }: ProjectSymbol): SymbolKind => KINDS[kind] ?? SymbolKind.Variable;

/** Each entry of a file, with its variables: at their declarations, or else at their first use. */
function outline({ symbols, file, document }: Source): DocumentSymbol[] {
  const item = (symbol: ProjectSymbol, name: Offsets, whole = name): DocumentSymbol => ({
    // An empty name is an error in VS Code.
    name: symbol.name.trim() || "?",
    detail: symbol.detail ?? symbol.kind,
    kind: kindOf(symbol),
    range: rangeIn(document, whole),
    selectionRange: rangeIn(document, name),
  });
  const entries = symbols.entriesIn(file);
  return entries.map((entry) => {
    const variables = new Map<string, { symbol: ProjectSymbol; range: Offsets }>();
    for (const { range, symbols: meanings } of symbols.namesIn(file)) {
      const isOwn = ({ owner }: ProjectSymbol): boolean =>
        entry.symbol.kind === "fragment" || owner === entry.symbol.id;
      const symbol = meanings.find((each) => each.kind === "variable" && isOwn(each));
      if (!symbol || variables.has(symbol.name)) continue;
      const declared = symbols.definitions(file, range.start).find((each) => each.file === file && !each.isIndirect);
      variables.set(symbol.name, { symbol, range: declared ?? range });
    }
    const parts = [entry, ...Array.from(variables.values(), ({ range }) => range)];
    const whole =
      entries.length === 1
        ? { start: 0, end: document.getText().length }
        : { start: Math.min(...parts.map(({ start }) => start)), end: Math.max(...parts.map(({ end }) => end)) };
    const children = Array.from(variables.values(), ({ symbol, range }) => item(symbol, range));
    return { ...item(entry.symbol, entry, whole), children };
  });
}

/** Whether a name has the query's letters in their order. */
function fits(name: string, query: string): boolean {
  const letters = [...query.toLowerCase()];
  for (const letter of name.toLowerCase()) if (letter === letters[0]) letters.shift();
  return letters.length === 0;
}

export const symbols: Feature = ({ connection, workspace, client }) => {
  connection.onDocumentSymbol(async ({ textDocument }) => {
    const [source] = await workspace.sources(textDocument);
    if (!source) return null;
    const tree = outline(source);
    if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return tree;
    return tree
      .flatMap((entry) => [entry, ...(entry.children ?? [])])
      .map(({ name, kind, range }): SymbolInformation => ({ name, kind, location: { uri: textDocument.uri, range } }));
  });
  connection.onWorkspaceSymbol(async ({ query }) => {
    await workspace.settled();
    const found = workspace.projects
      .flatMap(({ snapshots }) => snapshots)
      .flatMap((snapshot) => {
        const source = { snapshot, symbols: snapshot.symbols() };
        // Loose matches must not crowd out the name that was typed.
        const tests = [(name: string) => name.startsWith(query), (name: string) => fits(name, query)];
        return tests
          .flatMap((test) => source.symbols.entriesNamed(test, MOST_RESULTS))
          .flatMap((entry) =>
            workspace
              .locations(source, [entry])
              .map((location) => ({ name: entry.symbol.name, kind: kindOf(entry.symbol), location })),
          );
      });
    return distinct(found);
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
};
