import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { HubClient, promptAttributes, RemoteHub } from "../../src/client/index.js";
import { dialects } from "../../src/dialects/index.js";
import { listen } from "../../src/hub/serve.js";
import { Registry } from "../../src/runtime/index.js";
import { ADMIN_KEY, publishText, startHub, type TestHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";

let server: TestHub;
let count = 0;
beforeAll(async () => {
  server = await startHub();
});
afterAll(() => server.stop());
afterEach(() => vi.restoreAllMocks());

const fallback = { prompts: { hello: { version: "1.0.0", system_template: "Bundled." } } };
const textOf = (registry) => [registry.status, registry.load("hello").systemPrompt];

/** A client behind a proxy that a test can break, on a clock that the test moves. */
async function setUp({ onTestFinished }, options = {}) {
  const name = `team${count++}/hello`;
  await publishText(server.hub, name, "One.", { alias: "live" });
  const proxy = { statuses: [], requests: 0, fault: undefined };
  const forward = async (request) => {
    const { pathname, search } = new URL(request.url);
    const headers = [...request.headers].filter(([header]) => /^(authorization|if-none-match)$/.test(header));
    proxy.requests++;
    const response = await fetch(server.url + pathname + search, { headers });
    const text = await response.text();
    proxy.statuses.push(response.status);
    return (
      proxy.fault?.(text, request) ??
      new Response(text || null, { status: response.status, headers: { etag: response.headers.get("etag") } })
    );
  };
  const { url, close } = await listen({ fetch: forward }, 0, "127.0.0.1");
  onTestFinished(close);
  const now = performance.now.bind(performance);
  let offset = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now() + offset);
  const errors = [];
  const client = new HubClient({ url, apiKey: ADMIN_KEY, onError: ({ code }) => errors.push(code), ...options });
  return {
    name,
    url,
    proxy,
    errors,
    client,
    get: () => client.get(`${name}:live`),
    pass: (seconds) => (offset += seconds * 1000),
  };
}

test("concurrent calls share a request, and a copy is renewed in the background", async (context) => {
  const { name, proxy, get, pass } = await setUp(context);
  const registries = await Promise.all([get(), get(), get()]);
  expect(registries[0]).toBeInstanceOf(Registry);
  expect(new Set([...registries, await get()]).size).toBe(1);
  pass(61);
  expect(await get()).toBe(registries[0]);
  expect(proxy.statuses).toEqual([200, 304]);
  await publishText(server.hub, name, "Two.", { alias: "live" });
  pass(31);
  expect(textOf(await get())).toEqual(["fresh", "One."]);
  await vi.waitFor(async () => expect(textOf(await get())).toEqual(["fresh", "Two."]), 10_000);
  expect([proxy.requests, (await get()).version.revision]).toEqual([3, 2]);
});

test("a removed alias evicts its copy, and the 404 reaches the caller", async (context) => {
  const { name, proxy, get, pass } = await setUp(context, { fallback });
  await get();
  await server.hub.removeAlias(name, "live");
  pass(61);
  await expect(get()).rejects.toMatchObject({ code: "hub-not-found" });
  proxy.fault = () => new Response("", { status: 502 });
  expect(textOf(await get())).toEqual(["fallback", "Bundled."]);
});

const silence = (_text, { signal }) =>
  new Promise((end) => signal.addEventListener("abort", () => end(new Response())));

test.for([
  ["a 502", () => new Response("Bad gateway", { status: 502 })],
  ["a proxy's 404", () => Response.json({ detail: "No upstream" }, { status: 404 })],
  ["a login page", () => new Response("<html>")],
  ["other JSON", () => Response.json({ pack: "package.json" })],
  ["a changed pack", (text) => new Response(text.replace("Two.", "Ten."))],
  ["silence", silence],
])("after %s: the last good copy, else the fallback, and then recovery", async ([, fault], context) => {
  const { name, proxy, errors, client, get, pass } = await setUp(context, { fallback, timeoutMs: 1000 });
  await get();
  await publishText(server.hub, name, "Two.", { alias: "live" });
  proxy.fault = fault;
  pass(61);
  const [stale, bundled] = await Promise.all([get(), client.get(name)]);
  expect([...textOf(stale), ...textOf(bundled)]).toEqual(["stale", "One.", "fallback", "Bundled."]);
  expect(errors).toEqual([stale.error.code, bundled.error.code]);
  expect([(await get()).status, proxy.requests]).toEqual(["stale", 3]);
  proxy.fault = undefined;
  pass(6);
  expect((await get()).status).toBe("stale");
  await vi.waitFor(async () => expect(textOf(await get())).toEqual(["fresh", "Two."]), 10_000);
});

test("with no copy and no fallback, an outage is an error; a wrong key always is", async (context) => {
  const { proxy, get } = await setUp(context, { timeoutMs: 200 });
  proxy.fault = silence;
  await expect(get()).rejects.toThrow(/did not answer within 200 ms/);
  const client = new HubClient({ url: server.url, apiKey: "wrong", fallback });
  await expect(client.get("team/hello")).rejects.toMatchObject({ code: "hub-unauthorized" });
  await expect(client.get("hello")).rejects.toMatchObject({ code: "hub-invalid" });
});

test("it registers and resolves, and sees its own registrations", async () => {
  const client = new HubClient({ url: `${server.url}/`, apiKey: ADMIN_KEY, dialects });
  const where = { namespace: "team", name: "greet", alias: "production" };
  const first = await client.registerText({ ...where, template: "Hi {n:>3}", metadata: { user_version: "spring" } });
  expect((await client.resolve("team/greet:spring")).id).toBe(first.id);
  const render = async () => (await client.get("team/greet:production")).loadWithVars("greet", { n: 1 }).messages;
  expect(await render()).toEqual([{ role: "system", content: "Hi   1" }]);
  await client.registerText({ ...where, kind: "chat", template: "Hi {n}" });
  expect(await render()).toEqual([{ role: "user", content: "Hi 1" }]);
});

test("a whole pack is checked against its version's hash", async () => {
  await publishText(server.hub, "team/hello", "Packed.");
  await server.hub.publish({ namespace: "team", name: "all", pack: (await server.hub.pull("team/hello")).pack });
  expect(textOf(await new HubClient({ url: server.url, apiKey: ADMIN_KEY }).get("team/all"))).toEqual([
    "fresh",
    "Packed.",
  ]);
});

test("a key is never printed", () => {
  expect(inspect(new HubClient({ url: server.url, apiKey: "hush" }), { depth: 9 })).not.toContain("hush");
  expect(() => new RemoteHub({ url: server.url, apiKey: "hush\nhush" })).toThrow(/^The API key has a character/);
  expect(() => new RemoteHub({ url: "http://a:hush@127.0.0.1" })).toThrow(/^The hub's URL cannot hold/);
});

test("an environment's bad value does not take the last good copy away", async () => {
  const hub = new RemoteHub({ url: server.url, apiKey: ADMIN_KEY });
  const text = "---\nvariables: [{ name: region, validation: { enum: [uk] } }]\n---\n{{region}}";
  await hub.publish({ namespace: "regional", name: "p", files: { "p.md": text } });
  await hub.setEnvironment("regional", "prod", { region: "uk" });
  const client = new HubClient({ url: server.url, apiKey: ADMIN_KEY, env: "prod", ttlMs: 0, onError() {} });
  await client.get("regional/p");
  await hub.setEnvironment("regional", "prod", { region: "UK" });
  const prompts = await client.get("regional/p");
  expect([prompts.status, prompts.load("p").systemPrompt]).toEqual(["stale", "uk"]);
  await expect(hub.remove("regional/p")).rejects.toMatchObject({ status: 422 });
  expect(await hub.remove("regional/p", { all: true })).toEqual({ removed: 1 });
});

test.for([
  ["an environment block", "Two.\n#ECP-IF-ENV prod\nLive.\n#ECP-NOT-ENV\n", "hub-invalid"],
  ["a dialect", "---\ntemplate_format: jinja2\n---\n{{ range(3) | join }}", "dialect-missing"],
])("an alias that moves to a version with %s leaves the good copy in place", async ([, text, code], context) => {
  const { name, errors, get, pass } = await setUp(context);
  await get();
  await publishText(server.hub, name, text, { alias: "live" });
  pass(61);
  expect([...textOf(await get()), ...errors]).toEqual(["stale", "One.", code]);
  await publishText(server.hub, name, "Three.", { alias: "live" });
  pass(6);
  await vi.waitFor(async () => expect(textOf(await get())).toEqual(["fresh", "Three."]), 10_000);
});

test("with nothing to serve, attempts in an outage grow further apart", async (context) => {
  const { proxy, get } = await setUp(context);
  proxy.fault = () => new Response("", { status: 503 });
  let clock = 0;
  vi.spyOn(performance, "now").mockImplementation(() => clock);
  const asked = [];
  for (; clock < 20_000; clock += 250) {
    await expect(get()).rejects.toMatchObject({ code: "hub-unavailable" });
    if (proxy.requests > asked.length) asked.push(clock);
  }
  expect(asked).toEqual([0, 250, 750, 1750, 3750, 7750, 12_750, 17_750]);
  proxy.fault = undefined;
  clock += 5000;
  expect(textOf(await get())).toEqual(["fresh", "One."]);
});

test("a change made through the client shows in its next get", async () => {
  const client = new HubClient({ url: server.url, apiKey: ADMIN_KEY });
  const get = async () => textOf(await client.get("own/hello:live"));
  await publishText(client.hub, "own/hello", "One.", { alias: "live" });
  await publishText(client.hub, "own/hello", "Two.");
  expect(await get()).toEqual(["fresh", "One."]);
  await client.hub.setAlias("own/hello:rev:2", "live");
  expect(await get()).toEqual(["fresh", "Two."]);
  await client.hub.rollback("own/hello:rev:1", { alias: "live" });
  expect(await get()).toEqual(["fresh", "One."]);
  await client.hub.removeAlias("own/hello", "live");
  await expect(get()).rejects.toMatchObject({ code: "hub-not-found" });
  expect(client.hub).toBeInstanceOf(RemoteHub);
});

test("a copy on disk serves a client that starts in an outage, unless it was changed or refused", async (context) => {
  const cacheDir = join(tempProject(), "copies");
  const { name, url, proxy, get } = await setUp(context, { cacheDir });
  const errors = [];
  const restarted = (options?) =>
    new HubClient({ url, apiKey: ADMIN_KEY, cacheDir, onError: (error) => errors.push(error.message), ...options }).get(
      `${name}:live`,
    );
  await get();
  const path = join(cacheDir, readdirSync(cacheDir)[0]);
  const saved = readFileSync(path, "utf8");
  expect([statSync(path).mode & 0o077, saved.includes(ADMIN_KEY)]).toEqual([0, false]);

  proxy.fault = () => new Response("", { status: 502 });
  expect(textOf(await restarted({ fallback }))).toEqual(["stale", "One."]);
  await expect(restarted({ env: "other" })).rejects.toMatchObject({ code: "hub-unavailable" });
  const otherVersion = saved.replace('"version":"1.0.0"', '"version":"9.0.0"');
  for (const damaged of [saved.replaceAll("One.", "Evil."), otherVersion, saved.slice(0, 99), "[]", "null"]) {
    writeFileSync(path, damaged);
    errors.length = 0;
    expect(textOf(await restarted({ fallback }))).toEqual(["fallback", "Bundled."]);
    expect(errors[0]).toMatch(/cacheDir cannot be read/);
  }

  proxy.fault = undefined;
  expect(textOf(await restarted({ cacheDir: join(path, "below-a-file") }))).toEqual(["fresh", "One."]);
  expect(errors.at(-1)).toMatch(/cacheDir cannot be written/);
  await restarted();
  expect(readFileSync(path, "utf8")).toBe(saved);
  await server.hub.removeAlias(name, "live");
  await expect(restarted()).rejects.toMatchObject({ code: "hub-not-found" });
  expect(readdirSync(cacheDir)).toEqual([]);
});

test("a renewal mends the copy on disk, and one reference's file never serves another", async (context) => {
  const cacheDir = join(tempProject(), "copies");
  const { name, url, client, proxy, get } = await setUp(context, { cacheDir, ttlMs: 0 });
  await get();
  const path = join(cacheDir, readdirSync(cacheDir)[0]);
  const saved = readFileSync(path, "utf8");
  for (const spoil of [() => rmSync(cacheDir, { recursive: true }), () => writeFileSync(path, "damaged")]) {
    spoil();
    await get();
    expect([proxy.statuses.at(-1), readFileSync(path, "utf8")]).toEqual([304, saved]);
  }

  await client.get(name);
  for (const file of readdirSync(cacheDir)) writeFileSync(join(cacheDir, file), saved);
  proxy.fault = () => new Response("", { status: 502 });
  const restarted = new HubClient({ url, apiKey: ADMIN_KEY, cacheDir, fallback, onError() {} });
  expect([(await restarted.get(`${name}:live`)).status, (await restarted.get(name)).status]).toEqual([
    "stale",
    "fallback",
  ]);
});

test.for([
  ["seconds", () => "30"],
  ["a date", () => new Date(Date.now() + 31_000).toUTCString()],
])("after a 429 with %s in Retry-After, nothing is asked until then", async ([, wait], context) => {
  const { name, client, proxy, get, pass } = await setUp(context, { ttlMs: 0 });
  await get();
  proxy.fault = () => new Response("Slow down", { status: 429, headers: { "retry-after": wait() } });
  const uncopied = () => expect(client.get(name)).rejects.toMatchObject({ retryAfter: expect.any(Number) });
  for (const seconds of [0, 10, 10]) {
    pass(seconds);
    expect(textOf(await get())).toEqual(["stale", "One."]);
    await uncopied();
  }
  expect(proxy.requests).toBe(3);
  proxy.fault = undefined;
  pass(12);
  await vi.waitFor(async () => expect((await get()).status).toBe("fresh"), 10_000);
});

test("a span names the prompt, its version and its hash", async (context) => {
  const { name, get } = await setUp(context);
  const exporter = new InMemorySpanExporter();
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const prompts = await get();
  const prompt = prompts.load("hello");
  provider.getTracer("app").startSpan("chat").setAttributes(promptAttributes(prompt, prompts)).end();
  await provider.forceFlush();
  expect(prompt.hash).toMatch(/[\da-f]{12}/);
  expect(exporter.getFinishedSpans()[0].attributes).toEqual({
    "gen_ai.prompt.name": "hello",
    "gen_ai.prompt.version": prompts.version.version,
    "promptpack.prompt.hash": prompt.hash,
    "promptpack.hub.status": "fresh",
    "promptpack.hub.ref": `${name}:${prompts.version.version}`,
  });
  expect(promptAttributes(new Registry(fallback).load("hello"))).toEqual({
    "gen_ai.prompt.name": "hello",
    "gen_ai.prompt.version": "1.0.0",
  });
});
