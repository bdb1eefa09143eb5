import { basename } from "node:path";
import { type Disposable, EventEmitter, type TextEditor, Uri, ViewColumn, window, workspace } from "vscode";
import { clientFor } from "./servers.js";

const SCHEME = "promptpack-preview";

type Rendered = { messages: { role: string; text: string }[] } | { failure: string };

/** A preview's address holds the request that renders it. */
async function render(address: Uri): Promise<string> {
  const request = JSON.parse(address.query);
  const client = await clientFor(Uri.parse(request.textDocument.uri));
  if (!client) return "promptpack is not installed in this project. Run: npm install promptpack";
  const rendered = await client.sendRequest<Rendered | null>("promptpack/preview", request);
  if (!rendered) return "This file is closed, or holds no prompt or fragment of a project.";
  if ("failure" in rendered) return rendered.failure;
  return rendered.messages.map(({ role, text }) => `── ${role} ──\n${text}\n`).join("\n");
}

/** The preview is a read-only text document, so nothing in a prompt is run or formatted. */
export function providePreviews(): Disposable[] {
  const changed = new EventEmitter<Uri>();
  const refresh = (source: Uri): void => {
    if (source.scheme !== "file") return;
    for (const { uri } of workspace.textDocuments) if (uri.scheme === SCHEME) changed.fire(uri);
  };
  const disk = workspace.createFileSystemWatcher("**/*");
  // The server hears of a change on disk by itself, and may do so later than we do.
  let pending: NodeJS.Timeout | undefined;
  const refreshSoon = (source: Uri): void => {
    clearTimeout(pending);
    pending = setTimeout(() => refresh(source), 300);
  };
  return [
    changed,
    disk,
    disk.onDidChange(refreshSoon),
    disk.onDidCreate(refreshSoon),
    disk.onDidDelete(refreshSoon),
    workspace.onDidChangeTextDocument(({ document }) => refresh(document.uri)),
    workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: render,
    }),
  ];
}

export async function showPreview({ document, selection }: TextEditor): Promise<void> {
  const { line, character } = selection.active;
  const query = JSON.stringify({ textDocument: { uri: document.uri.toString() }, position: { line, character } });
  const address = Uri.from({ scheme: SCHEME, path: `${basename(document.fileName)} (rendered)`, query });
  await window.showTextDocument(address, { viewColumn: ViewColumn.Beside, preserveFocus: true, preview: false });
}
