import { existsSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { Uri, workspace } from "vscode";
import { LanguageClient, type LanguageClientOptions } from "vscode-languageclient/node";

/** By the folder that each serves. */
const clients = new Map<string, LanguageClient>();

/** The nearest promptpack that is installed at or above a folder. */
function installationFor(folder: string): { home: string; program: string } | undefined {
  const installed = join(folder, "node_modules", "promptpack");
  if (existsSync(join(installed, "package.json"))) {
    const { bin } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
    if (typeof bin?.promptpack === "string") return { home: folder, program: join(installed, bin.promptpack) };
  }
  return dirname(folder) === folder ? undefined : installationFor(dirname(folder));
}

function createClient(folder: string, program: string): LanguageClient {
  const uri = Uri.file(folder);
  const options: LanguageClientOptions = {
    documentSelector: [{ scheme: "file", pattern: { baseUri: uri.toString(), pattern: "**/*" } }],
    workspaceFolder: { uri, name: folder, index: 0 },
  };
  // VS Code's own Node runs it, so none need be on the PATH.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  const server = { command: process.execPath, args: [program, "lsp", "--stdio"], options: { cwd: folder, env } };
  return new LanguageClient("promptpack", "promptpack", server, options);
}

/** The running server for a file, which is started if need be. A file without a promptpack of its own has none. */
export async function clientFor(file: Uri): Promise<LanguageClient | undefined> {
  const top = workspace.getWorkspaceFolder(file)?.uri.fsPath;
  if (!workspace.isTrusted || file.scheme !== "file" || top === undefined) return undefined;
  let client = [...clients].find(([folder]) => file.fsPath.startsWith(folder + sep))?.[1];
  if (!client) {
    const found = installationFor(dirname(file.fsPath));
    if (!found) return undefined;
    // The package may be installed above the workspace's folder.
    const folder = found.home.length > top.length ? found.home : top;
    client = createClient(folder, found.program);
    clients.set(folder, client);
  }
  await client.start();
  return client;
}

export async function stopClients(): Promise<void> {
  const running = [...clients.values()].filter((client) => client.isRunning());
  clients.clear();
  await Promise.all(running.map((client) => client.dispose()));
}
