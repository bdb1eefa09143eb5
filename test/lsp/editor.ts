import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { PassThrough } from "node:stream";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import {
  createConnection,
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { serve } from "../../src/lsp/server.js";
import { tempProject } from "../support/project.js";

const CAPABILITIES = {
  workspace: {
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true, resourceOperations: ["create", "rename"] },
  },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    completion: { completionItem: { snippetSupport: true } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
};

/** A client that talks the protocol to a server in this process. In a position, `‸` marks the cursor. */
export async function openEditor(files, { capabilities = CAPABILITIES, folders = ["."] } = {}) {
  const root = tempProject(files);
  const [toServer, toClient] = [new PassThrough(), new PassThrough()];
  const workspace = serve(createConnection(new StreamMessageReader(toServer), new StreamMessageWriter(toClient)));
  const client = createProtocolConnection(new StreamMessageReader(toClient), new StreamMessageWriter(toServer));
  const uriOf = (file) => pathToFileURL(join(root, file)).href;
  const fileOf = (uri) => relative(root, fileURLToPath(uri));
  const buffers = new Map();
  const published = new Map();
  const errors = [];
  let version = 0;

  client.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    diagnostics.length > 0 ? published.set(fileOf(uri), diagnostics) : published.delete(fileOf(uri)),
  );
  client.onNotification("window/logMessage", ({ type, message }) => type === 1 && errors.push(message));
  client.onRequest("client/registerCapability", () => null);
  client.listen();
  const workspaceFolders = folders.map((name) => ({ name, uri: uriOf(name) }));
  const server = await client.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    capabilities,
    workspaceFolders,
  });
  await client.sendNotification("initialized", {});
  onTestFinished(async () => {
    await client.sendRequest("shutdown");
    client.dispose();
    expect(errors).toEqual([]);
  });

  const textOf = (file) => buffers.get(file) ?? readFileSync(join(root, file), "utf8");
  const documentOf = (file) => TextDocument.create(uriOf(file), "", 0, textOf(file));
  /** Messages are handled in order, so an answer shows that all before it has arrived. */
  const roundTrip = () => client.sendRequest("textDocument/hover", { textDocument: { uri: "untitled:1" } });

  const editor = {
    root,
    client,
    capabilities: server.capabilities,
    uriOf,
    fileOf,
    textOf,
    documentOf,
    /** Opens the file if need be, and gives its buffer this text. */
    type(file, text = textOf(file)) {
      const textDocument = { uri: uriOf(file), version: ++version };
      const isOpen = buffers.has(file);
      buffers.set(file, text);
      return isOpen
        ? client.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] })
        : client.sendNotification("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "", text } });
    },
    /** Sends only the change, as editors do. */
    splice(file, start, end, text) {
      const document = documentOf(file);
      const range = { start: document.positionAt(start), end: document.positionAt(end) };
      buffers.set(file, TextDocument.applyEdits(document, [{ range, newText: text }]));
      const textDocument = { uri: uriOf(file), version: ++version };
      return client.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ range, text }] });
    },
    close(file) {
      buffers.delete(file);
      return client.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(file) } });
    },
    async diagnostics() {
      await roundTrip();
      await workspace.settled();
      await roundTrip();
      return Object.fromEntries(published);
    },
    /** Each file's faults, as a code and the text that is marked. */
    async faults() {
      const entries = Object.entries(await editor.diagnostics()).map(([file, found]) => [
        file,
        found.map(({ code, range }) => `${code} ${documentOf(file).getText(range)}`),
      ]);
      return Object.fromEntries(entries);
    },
    /** `around` is a piece of the file with the cursor in it. */
    async ask(method, file, around, params = {}) {
      if (!buffers.has(file)) await editor.type(file);
      const start = around ? textOf(file).indexOf(around.replace("‸", "")) : 0;
      expect(start, `${file} holds ${around}`).toBeGreaterThanOrEqual(0);
      const position = documentOf(file).positionAt(start + (around?.indexOf("‸") ?? 0));
      return client.sendRequest(method.includes("/") ? method : `textDocument/${method}`, {
        textDocument: { uri: uriOf(file) },
        position,
        range: { start: position, end: position },
        ...params,
      });
    },
    /** Each location as `file:line text`. */
    spelled: (locations) =>
      locations.map(
        ({ uri, range }) => `${fileOf(uri)}:${range.start.line + 1} ${documentOf(fileOf(uri)).getText(range)}`,
      ),
    /** The files that an edit changes, as they are after it. One that moves away is null. */
    applied({ documentChanges = [], changes = {} }) {
      const after = {};
      const current = (uri) => after[fileOf(uri)] ?? textOf(fileOf(uri));
      const plain = Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri }, edits }));
      for (const { kind, uri, oldUri, newUri, textDocument, edits } of [...documentChanges, ...plain]) {
        if (kind === "create") after[fileOf(uri)] = "";
        else if (kind === "rename") Object.assign(after, { [fileOf(newUri)]: current(oldUri), [fileOf(oldUri)]: null });
        else {
          const document = TextDocument.create("", "", 0, current(textDocument.uri));
          after[fileOf(textDocument.uri)] = TextDocument.applyEdits(document, edits);
        }
      }
      return after;
    },
  };
  return editor;
}
