import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import {
  createProtocolConnection,
  type ProtocolConnection,
  type PublishDiagnosticsParams,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CLI, env, medians, type Round, type Subject, script } from "./measure.js";
import { coldBuild, generateProject } from "./project.js";

/** One open file. Each edit leaves a fault in it, so that each brings diagnostics. */
async function openBuffer(client: ProtocolConnection, published: EventEmitter, path: string) {
  const uri = pathToFileURL(path).href;
  const original = readFileSync(path, "utf8");
  let version = 0;
  let text = original;
  await client.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "yaml", version, text } });

  async function edit(): Promise<void> {
    text = original.replace("{{company}}", `{{company}} {{> missing_${++version}}}`);
    await client.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges: [{ text }],
    });
  }
  const diagnosed = (): Promise<unknown> => once(published, `${uri}:${version + 1}`);

  const keystroke: Round = async () => {
    const start = performance.now();
    await Promise.all([diagnosed(), edit()]);
    return performance.now() - start;
  };
  /** Straight after an edit, as an editor asks, so that no answer is left from the last round. */
  const question =
    (method: string, expected: string): Round =>
    async () => {
      const built = diagnosed();
      const start = performance.now();
      await edit();
      const position = TextDocument.create(uri, "", 0, text).positionAt(text.indexOf("{{company") + 4);
      const answer = await client.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position });
      const elapsed = performance.now() - start;
      assert.ok(JSON.stringify(answer).includes(expected));
      await built;
      return elapsed;
    };
  return { keystroke, completion: question("completion", "max_words"), hover: question("hover", "customers know") };
}

export const languageServer: Subject = {
  name: "language-server",
  work: "promptpack lsp with 1,000 prompts, timed by its client",
  async run() {
    const [root, coldRoot] = [generateProject(1000, 200), generateProject(1000, 200)];
    const probe = ["--expose-gc", "--require", script("heap-on-signal.cjs")];
    const child = spawn(process.execPath, [...probe, CLI, "lsp", "--stdio"], { env });
    const client = createProtocolConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    const published = new EventEmitter();
    client.onNotification("textDocument/publishDiagnostics", ({ uri, version }: PublishDiagnosticsParams) => {
      published.emit(`${uri}:${version}`);
    });
    client.listen();
    try {
      await client.sendRequest("initialize", { capabilities: {}, rootUri: pathToFileURL(root).href });
      await client.sendNotification("initialized", {});
      const prompt = await openBuffer(client, published, join(root, "prompts/task-7.yaml"));
      await prompt.keystroke();
      // The server starts to watch the disk once it is idle.
      await delay(3000);

      const heaps: string[] = [];
      for (let edit = 1; edit <= 1000; edit++) {
        await prompt.keystroke();
        if (edit % 200 !== 0) continue;
        child.kill("SIGUSR2");
        heaps.push(String(await once(child.stderr, "data")).trim());
      }

      const fragment = await openBuffer(client, published, join(root, "fragments/rules_3.yaml"));
      const sides = {
        "cold build": coldBuild(coldRoot),
        diagnostics: prompt.keystroke,
        completion: prompt.completion,
        hover: prompt.hover,
        "diagnostics, fragment": fragment.keystroke,
        "completion, fragment": fragment.completion,
        "hover, fragment": fragment.hover,
      };
      const times = await medians(sides, 11);
      const cold = times[0]?.[1] ?? Number.NaN;
      const lines = times.map(
        ([name, time]) => `${name.padEnd(22)}${time.toFixed(1).padStart(8)} ms   ${((time / cold) * 100).toFixed(1)}%`,
      );
      return [...lines, `Heap after each 200 of 1,000 edits: ${heaps.join(", ")} MB`];
    } finally {
      client.dispose();
      child.kill();
    }
  },
};
