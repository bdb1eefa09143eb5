import { resolve } from "node:path";
import { LSPErrorCodes, ResponseError, type TextDocumentPositionParams } from "vscode-languageserver";
import { Rename, RenameRefusal } from "../../compiler/service.js";
import { rangeIn } from "../documents.js";
import type { Feature } from "../feature.js";
import { workspaceEdit } from "../workspace-edit.js";

/** An editor shows the message of a failed request to its user. */
function asFailure(error: unknown): never {
  throw error instanceof RenameRefusal ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
}

export const rename: Feature = (server) => {
  const { connection, workspace, client } = server;

  async function renameAt({ textDocument, position }: TextDocumentPositionParams) {
    for (const { document, snapshot, file } of await workspace.builtSources(textDocument)) {
      const offset = document.offsetAt(position);
      const name = snapshot.symbols().symbolAt(file, offset);
      if (!name) continue;
      const packs = workspace.projects.flatMap(({ snapshots }) => snapshots);
      const renaming = new Rename(packs, { path: resolve(snapshot.root, file), offset });
      return { renaming, range: rangeIn(document, name.range) };
    }
    return undefined;
  }

  connection.onPrepareRename(async (params) => {
    const found = await renameAt(params).catch(asFailure);
    return found ? { range: found.range, placeholder: found.renaming.symbol.name } : null;
  });
  connection.onRenameRequest((params) =>
    renameAt(params)
      .then((found) => {
        if (!found) return null;
        const edit = workspaceEdit(found.renaming.to(params.newName), server);
        if (edit) return edit;
        throw new RenameRefusal("The name comes from a file's name, and this editor cannot rename files.");
      })
      .catch(asFailure),
  );
  return { renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
};
