import { type CompletionItem, CompletionItemKind, InsertTextFormat, type Range } from "vscode-languageserver";
import type { Suggestion } from "../../template/editing/suggest.js";
import { rangeIn } from "../documents.js";
import type { Feature } from "../feature.js";

const KINDS: Record<Suggestion["kind"], CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  field: CompletionItemKind.Field,
  parameter: CompletionItemKind.Variable,
  argument: CompletionItemKind.Variable,
  value: CompletionItemKind.EnumMember,
  helper: CompletionItemKind.Function,
  block: CompletionItemKind.Keyword,
  keyword: CompletionItemKind.Keyword,
  fragment: CompletionItemKind.Module,
  tool: CompletionItemKind.Method,
};

function itemOf(suggestion: Suggestion, rank: number, range: Range, takesSnippets: boolean): CompletionItem {
  const { kind, label, insert, detail, description, block } = suggestion;
  // On one line, a block fits into a YAML string of any style.
  const snippet = takesSnippets && block && `${insert}$1${block.afterSubject}$0${block.closingTag}`;
  return {
    label,
    kind: KINDS[kind],
    detail,
    documentation: description,
    sortText: String(rank).padStart(5, "0"),
    textEdit: { range, newText: snippet || insert },
    insertTextFormat: snippet ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
  };
}

export const completion: Feature = ({ connection, workspace, client }) => {
  const takesSnippets = client.textDocument?.completion?.completionItem?.snippetSupport ?? false;
  connection.onCompletion(async ({ textDocument, position }) => {
    const items = new Map<string, CompletionItem>();
    for (const { symbols, file, document } of await workspace.sources(textDocument)) {
      const found = symbols.completions(file, document.offsetAt(position));
      if (!found) continue;
      const range = rangeIn(document, found.range);
      for (const suggestion of found.suggestions) {
        const key = `${suggestion.kind}:${suggestion.label}`;
        if (!items.has(key)) items.set(key, itemOf(suggestion, items.size, range, takesSnippets));
      }
    }
    return [...items.values()];
  });
  // A quote or a bracket is common in prose, where VS Code would go on to list the words of the file.
  return { completionProvider: { triggerCharacters: ["{", ".", ">", "#", "/", "@"] } };
};
