import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { run as runTests } from "../../src/cli/commands/test.js";
import { buildOnce, loadTestCases } from "../../src/compiler/service.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject, writeFiles } from "../support/project.js";

/** A prompt's file, with its front matter as JSON. */
export const promptFile = (fields, body = "Go.") => `---\n${JSON.stringify(fields)}\n---\n${body}`;

/** A project on disk, whose tests run in this process. */
export function testedProject(files) {
  const config = Object.keys(files).find((file) => file.startsWith("promptpack.config")) ?? "promptpack.config.json";
  const root = tempProject({ [config]: '{ "id": "demo" }', ...files });
  const run = (flags = {}) => outcomeOf(() => runTests({ config: join(root, config), ...flags }, []));
  return {
    root,
    run,
    results: async (flags) => JSON.parse((await run({ ...flags, json: true })).stdout).results,
    cases: async () => loadTestCases(await buildOnce({ cwd: root })),
    read: (path) => readFileSync(join(root, path), "utf8"),
    write: (more) => writeFiles(root, more),
  };
}

/** A Chat Completions server. `reply` gives a text, a message, or `{ status, headers }`. */
export async function modelServer(reply) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push(body);
    const given = await reply(body.messages.at(-1).content, body, requests.length);
    const message = { role: "assistant", ...(typeof given === "string" ? { content: given } : given) };
    const usage = { prompt_tokens: 100, completion_tokens: 10, total_tokens: 110 };
    response.writeHead(given.status ?? 200, { "content-type": "application/json", ...given.headers });
    response.end(JSON.stringify({ choices: [{ message, finish_reason: "stop" }], usage }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/v1`;
  return { requests, url, flags: { provider: "openai", baseUrl: [url], model: ["m"] } };
}

export const toolCall = (name, given) => ({
  tool_calls: [{ id: "1", type: "function", function: { name, arguments: JSON.stringify(given) } }],
});
