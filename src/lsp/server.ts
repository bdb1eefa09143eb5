import { type Connection, TextDocumentSyncKind } from "vscode-languageserver";
import { VERSION } from "../support/version.js";
import type { Feature } from "./feature.js";
import { completion } from "./features/completion.js";
import { definition } from "./features/definition.js";
import { diagnostics } from "./features/diagnostics.js";
import { folding } from "./features/folding.js";
import { hover } from "./features/hover.js";
import { preview } from "./features/preview.js";
import { quickFix } from "./features/quick-fix.js";
import { references } from "./features/references.js";
import { rename } from "./features/rename.js";
import { semanticTokens } from "./features/semantic-tokens.js";
import { symbols } from "./features/symbols.js";
import { tokenCounts } from "./features/token-counts.js";
import { Workspace } from "./workspace.js";

const FEATURES: Feature[] = [
  diagnostics,
  quickFix,
  completion,
  hover,
  definition,
  references,
  rename,
  symbols,
  folding,
  semanticTokens,
  tokenCounts,
  preview,
];

/** Answers an editor over this connection, until the editor shuts it down. */
export function serve(connection: Connection): Workspace {
  const workspace = new Workspace((error) =>
    connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error)),
  );
  connection.onInitialize(({ capabilities: client, workspaceFolders, rootUri }) => {
    connection.onInitialized(() => {
      workspace.changeFolders(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
      if (!client.workspace?.workspaceFolders) return;
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) =>
        workspace.changeFolders(
          added.map(({ uri }) => uri),
          removed.map(({ uri }) => uri),
        ),
      );
    });
    return {
      serverInfo: { name: "promptpack", version: VERSION },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        ...Object.assign({}, ...FEATURES.map((feature) => feature({ connection, workspace, client }))),
      },
    };
  });
  connection.onShutdown(() => workspace.close());
  workspace.open.documents.listen(connection);
  connection.listen();
  return workspace;
}
