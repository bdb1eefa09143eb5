import { pathToFileURL } from "node:url";
import { CreateFile, RenameFile, TextDocumentEdit, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import type { FileChange } from "../compiler/service.js";
import { rangeIn } from "./documents.js";
import type { Server } from "./feature.js";

/** Undefined if the changes make or move a file, and the editor cannot do that. */
export function workspaceEdit(changes: FileChange[], { workspace, client }: Server): WorkspaceEdit | undefined {
  const { open } = workspace;
  const { documentChanges = false, resourceOperations = [] } = client.workspace?.workspaceEdit ?? {};
  const creations = changes.flatMap(({ path, before }) =>
    before === undefined ? CreateFile.create(open.uriOf(path)) : [],
  );
  const moves = changes.flatMap(({ path, movedTo }) =>
    movedTo ? RenameFile.create(open.uriOf(path), pathToFileURL(movedTo).href) : [],
  );
  if (![...creations, ...moves].every(({ kind }) => resourceOperations.includes(kind))) return undefined;

  const edited = changes
    .filter(({ splices }) => splices.length > 0)
    .map(({ path, before = "", splices }) => {
      const document = open.documentAt(path, () => before);
      const edits = splices.map((splice): TextEdit => ({ range: rangeIn(document, splice), newText: splice.text }));
      return { uri: document.uri, version: open.all.get(path)?.version ?? null, edits };
    });
  if (!documentChanges && creations.length + moves.length === 0)
    return { changes: Object.fromEntries(edited.map(({ uri, edits }) => [uri, edits])) };
  const edits = edited.map(({ edits, ...document }) => TextDocumentEdit.create(document, edits));
  return { documentChanges: [...creations, ...edits, ...moves] };
}
