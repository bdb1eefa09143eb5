import { commands, type ExtensionContext, type TextDocument, window, workspace } from "vscode";
import { providePreviews, showPreview } from "./preview.js";
import { clientFor, stopClients } from "./servers.js";

function serve({ uri }: TextDocument): void {
  clientFor(uri).catch((error: unknown) => window.setStatusBarMessage(`promptpack did not start: ${error}`, 10_000));
}

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(
    ...providePreviews(),
    workspace.onDidOpenTextDocument(serve),
    commands.registerCommand(
      "promptpack.preview",
      () => window.activeTextEditor && showPreview(window.activeTextEditor),
    ),
    commands.registerCommand("promptpack.restart", async () => {
      await stopClients();
      workspace.textDocuments.forEach(serve);
    }),
  );
  workspace.textDocuments.forEach(serve);
}

export const deactivate = stopClients;
