import { execFile } from "node:child_process";
import { request } from "node:http";
import { promisify } from "node:util";
import { SpanKind, trace } from "@opentelemetry/api";
import { afterAll, beforeAll, expect, test } from "vitest";
import { RemoteHub } from "../../src/client/index.js";
import { createHubApp, serveHub } from "../../src/hub/index.js";
import { isInstalled } from "../cli/project.js";
import { ADMIN_KEY, publishText, startHub, type TestHub } from "../support/hub-server.js";

const SOURCE = `---
description: Helps callers.
---
{{ import "legal@^1.0" }}

You help {{caller.name}}.{{#if premium}} Be quick.{{/if}}

#ECP-IF-MODEL gpt-4o
Use Markdown.
#ECP-NOT-MODEL

#ECP-IF-ENV prod
This is live.
#ECP-NOT-ENV

Goodbye.`;
const compiled = (middle) =>
  `No advice.\n\nYou help {{caller.name}}.{{#if premium}} Be quick.{{/if}}\n\n${middle}Goodbye.`;
const CONTENT = "/api/registries/artifact-versions/content";

let server: TestHub;
beforeAll(async () => {
  server = await startHub();
  await publishText(server.hub, "acme/production/legal", "No advice.", { kind: "fragment", version: "1.0.0" });
  await publishText(server.hub, "acme/production/support", SOURCE, { version: "2.1.0" });
});
afterAll(() => server.stop());

/** With `node:http`, which lets a test set Host and send chunks. */
const raw = (url, options, chunks = []) =>
  new Promise((resolve, reject) => {
    const sending = request(url, options, (response) => resolve(response.resume().statusCode)).on("error", reject);
    for (const chunk of chunks) sending.write(chunk);
    sending.end();
  });

test.each([
  ["version=latest&model=generic", ""],
  ["version=2.1.0&model=gpt-4o", "Use Markdown.\n\n"],
  ["model=claude-3&env=prod", "This is live.\n\n"],
])("Elacity's route with %s", async (query, middle) => {
  const { json } = await server.call("GET", `${CONTENT}?registryRef=acme%2Fproduction&promptName=support&${query}`);
  expect(json).toMatchObject({
    source: SOURCE,
    compiled: compiled(middle),
    metadata: { description: "Helps callers." },
  });
});

test.skipIf(!isInstalled("python3"))("a Python client of Elacity needs only the URL and the key", async () => {
  const script = `import json, sys, urllib.parse, urllib.request
query = urllib.parse.urlencode(dict(registryRef="acme/production", promptName="support", version="2.1.0", model="gpt-4o"))
asked = urllib.request.Request(sys.argv[1] + "?" + query, headers={"X-API-Key": sys.argv[2]})
print(json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(asked))["compiled"], end="")`;
  const { stdout } = await promisify(execFile)("python3", ["-c", script, server.url + CONTENT, ADMIN_KEY]);
  expect(stdout).toBe(compiled("Use Markdown.\n\n"));
});

test("a body over 10 MB gets 413, with a length or in chunks", async () => {
  const url = `${server.url}/api/hub/assets?ref=acme/production/support&name=big`;
  const headers = { "x-api-key": ADMIN_KEY };
  const send = (size, more = {}) =>
    raw(url, { method: "POST", headers: { ...headers, ...more } }, [Buffer.alloc(size)]);
  expect(await send(10_000_001, { "content-length": 10_000_001 })).toBe(413);
  expect(await send(10_000_001)).toBe(413);
  expect(await send(10_000_000)).toBe(200);
  const tooLarge = server.hub.addAsset("acme/production/support", { name: "big" }, new Uint8Array(11e6));
  await expect(tooLarge).rejects.toMatchObject({ code: "hub-too-large" });
});

test("a mistaken route, method or parameter is named, and removes nothing", async () => {
  expect((await server.call("GET", "/api/nothing")).status).toBe(404);
  expect((await server.call("PUT", "/api/hub/resolve")).headers.get("allow")).toBe("GET");
  const { status, json } = await server.call("DELETE", "/api/hub/versions?ref=acme/production/support&selector=9");
  expect([status, json.detail]).toEqual([422, 'This route has no parameter "selector". It has: ref, all.']);
  expect((await server.hub.resolve("acme/production/support")).version).toBe("2.1.0");
});

test("RemoteHub carries bytes, metadata and diagnostics, and revalidates", async () => {
  const ref = "acme/production/legal";
  const data = Uint8Array.from({ length: 256 }, (_zero, index) => index);
  const asset = await server.hub.addAsset(
    ref,
    { name: "é.html", contentType: "text/html", metadata: { a: "&" } },
    data,
  );
  expect(await server.hub.readAsset(ref, asset.id)).toEqual({ asset: { ...asset, metadata: { a: "&" } }, data });
  const { headers } = await server.call("GET", `/api/hub/asset/download?ref=${ref}&id=${asset.id}`);
  expect(headers.get("content-disposition")).toMatch(/^attachment/);
  await expect(publishText(server.hub, "acme/bad", "\n{{#if a}}")).rejects.toMatchObject({
    code: "hub-invalid",
    diagnostics: [{ file: "bad.md", line: 2 }],
  });
  expect(await server.hub.resolve(ref)).toBe(await server.hub.resolve(ref));
  expect(server.logs.at(-1).status).toBe(304);
});

test("a runaway pattern is stopped, while other requests are answered", async () => {
  const text = "---\nvariables:\n  - {name: word, type: string, validation: {pattern: '^(a|a)*$'}}\n---\n{{word}}";
  await publishText(server.hub, "acme/runaway", text);
  let outcome: unknown;
  const runaway = server.hub
    .render("acme/runaway", { state: { vars: { word: `${"a".repeat(60)}!` } } })
    .catch((error) => (outcome = error));
  for (let round = 0; round < 5; round++) {
    await server.hub.resolve("acme/production/support");
    await server.hub.render("acme/runaway", { state: { vars: { word: "a" } } });
  }
  expect(outcome).toBeUndefined();
  await runaway;
  expect(outcome).toMatchObject({ status: 422, message: expect.stringMatching(/stopped/) });
});

test("logs, metrics and spans have routes' patterns, and no name or secret", async ({ onTestFinished }) => {
  const spans = [];
  const startSpan = (name, { kind, attributes }) => ({
    isRecording: () => true,
    spanContext: () => ({ traceId: "1".repeat(32) }),
    setAttribute: (key, value) => (attributes[key] = value),
    end: () => spans.push({ name, kind, attributes }),
  });
  trace.setGlobalTracerProvider({ getTracer: () => ({ startSpan }) });
  onTestFinished(() => trace.disable());
  await server.call("GET", `/api/v1/prompts/acme/hush/resolve?key=${ADMIN_KEY}`);
  await server.call("GET", "/hush", { key: "hush" });
  const route = "/api/v1/prompts/{namespace}/{name}/resolve";
  const { text } = await server.call("GET", "/metrics", { key: "" });
  expect(text).toContain(`_seconds_count{method="GET",route="${route}",status="404"} 1`);
  expect(text).toContain("process_resident_memory_bytes");
  expect(spans[0]).toMatchObject({
    name: `GET ${route}`,
    kind: SpanKind.SERVER,
    attributes: { "http.response.status_code": 404 },
  });
  expect(server.logs.at(-2)).toMatchObject({ route, status: 404, traceId: "1".repeat(32) });
  expect(text + JSON.stringify([spans, server.logs])).not.toMatch(new RegExp(`hush|acme|${ADMIN_KEY}`));
});

test("a failure of the hub's own is logged without its password, and not shown", async () => {
  const lines = [];
  const down = () => Promise.reject(new Error("postgres://hub:hunter2@db/prompts is down"));
  const app = createHubApp({ authenticate: down, health: down }, { log: (...line) => lines.push(line) });
  const answers = [
    await app.request("/health"),
    await app.request("/api/hub/whoami", { headers: { "x-api-key": "k" } }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([503, 500]);
  for (const answer of answers) expect(await answer.text()).not.toContain("postgres");
  expect(JSON.stringify(lines)).toContain("postgres://db/prompts is down");
  expect(JSON.stringify(lines)).not.toContain("hunter2");
});

test("without keys, only loopback and the hub's own pages are served", async ({ onTestFinished }) => {
  // The port is one that nothing can listen on, should the guard fail.
  await expect(serveHub({ auth: false, host: "0.0.0.0", port: -1 })).rejects.toThrow(/only on loopback/);
  const { url, stop } = await startHub({ auth: false });
  onTestFinished(stop);
  const ask = (headers, path = "/api/hub/whoami") => raw(url + path, { headers });
  expect([await ask({}), await ask({ origin: url }), await ask({ host: "localhost:9" })]).toEqual([200, 200, 200]);
  const link = { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" };
  for (const headers of [{ host: "localhost.example" }, { origin: "https://site.example" }, { origin: "null" }, link])
    expect(await ask(headers)).toBe(403);
  expect(await ask(link, "/docs")).toBe(200);
  expect((await new RemoteHub({ url }).search()).items).toEqual([]);
});

test("the docs page shows text as text", async () => {
  const page = await (await createHubApp({}, { apiPrefix: "/<i>" }).request("/docs")).text();
  expect(page).toContain("/&lt;i&gt;/versions");
  expect(page).not.toContain("<i>");
});
