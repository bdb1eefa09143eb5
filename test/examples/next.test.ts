import { once } from "node:events";
import { readFileSync, renameSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { writeFiles } from "../support/project.js";
import { edit, installExample, newFolder, run, serve } from "./apps.js";

let root: string;
beforeAll(async () => {
  root = await installExample("next-chat");
});

/** Streams one answer as OpenAI does, and keeps the requests. */
async function model() {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(await json(request));
    const chunk = { choices: [{ index: 0, delta: { content: "It ships today." }, finish_reason: "stop" }] };
    response.writeHead(200, { "content-type": "text/event-stream" });
    response.end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { requests, env: { OPENAI_API_KEY: "test", OPENAI_BASE_URL: `http://127.0.0.1:${server.address().port}` } };
}

/** Builds, and moves the server to where it cannot find the app's folder. */
async function deploy(app) {
  expect(await run(app, "npx next build")).toContain("Turbopack");
  const deployed = join(newFolder("deployed"), "server");
  renameSync(join(app, ".next/standalone"), deployed);
  renameSync(app, `${app}-away`);
  onTestFinished(() => renameSync(`${app}-away`, app));
  return deployed;
}

const PACK_ROUTE = `import { loadPack } from "promptpack";
export async function GET() {
  const pack = await loadPack("dist/chat.pack.json");
  return new Response(pack.loadWithVars("support", { company: "Initech" }).systemPrompt);
}`;

test("a standalone build serves a chat, an edge route and a loaded pack, away from its sources", async () => {
  writeFiles(root, { "app/api/pack/route.ts": PACK_ROUTE });
  const { requests, env } = await model();
  const { url, text } = await serve(await deploy(root), ["server.js"], env);

  const messages = [{ id: "1", role: "user", parts: [{ type: "text", text: "Where is my {{order}}?" }] }];
  const answer = await fetch(`${url}/api/chat`, { method: "POST", body: JSON.stringify({ messages }) });
  expect(await answer.text()).toContain('"delta":"It ships today."');
  expect(requests).toMatchObject([
    {
      temperature: 0.3,
      messages: [
        { role: "system", content: "You answer the customers of Acme.\nBe warm and brief." },
        { role: "user", content: "Where is my {{order}}?" },
      ],
    },
  ]);
  expect(await text("/api/preview?company=Globex")).toBe(
    "You answer the customers of Globex.\nOffer to call the customer back.\nBe warm and brief.",
  );
  expect(await text("/api/pack")).toBe("You answer the customers of Initech.\nBe warm and brief.");
});

test("a misspelt variable fails the build, at its place", async () => {
  onTestFinished(edit(root, "prompts/support.md", "{{company}}", "{{compnay}}"));
  await expect(run(root, "npx next build")).rejects.toThrow(/variable-undeclared.*prompts\/support\.md:8:/s);
});

test("in development, an edit reaches the route, and an error keeps the last good prompts", async () => {
  rmSync(join(root, "lib"), { recursive: true, force: true });
  const { text, output } = await serve(root, ["node_modules/next/dist/bin/next", "dev", "--hostname", "127.0.0.1"]);
  const shows = (words) =>
    vi.waitFor(async () => expect(await text("/api/preview")).toContain(words), { timeout: 60_000, interval: 200 });
  await shows("Be warm and brief.");
  edit(root, "fragments/tone.md", "warm", "calm");
  await shows("Be calm and brief.");
  edit(root, "fragments/tone.md", "calm", "{{> nowhere}}");
  await vi.waitFor(() => expect(output()).toContain("fragments/tone.md:1:"), { timeout: 20_000 });
  await shows("Be calm and brief.");
  edit(root, "fragments/tone.md", "{{> nowhere}}", "kind");
  await shows("Be kind and brief.");
});

test("the docs lead from init to a typed call in a production build", async () => {
  const app = newFolder("newcomer");
  for (const path of ["node_modules", "package.json", "tsconfig.json"]) renameSync(join(root, path), join(app, path));
  expect(await run(app, "npx promptpack init")).toContain("export default withPromptpack(");
  const page = readFileSync("docs/next.md", "utf8");
  const blocks = [...page.matchAll(/^```ts file=(\S+)\n(.*?)^```/gms)];
  writeFiles(app, Object.fromEntries(blocks.map(([, file, code]) => [file, code])));

  const undo = edit(app, "app/api/prompt/route.ts", '"gold"', '"silver"');
  await expect(run(app, "npx next build")).rejects.toThrow(/"silver"' is not assignable/);
  undo();
  const { text } = await serve(await deploy(app), ["server.js"]);
  expect(await text("/api/prompt")).toMatch(/^You answer questions for the customers of Acme\..*Offer to call/s);
});
