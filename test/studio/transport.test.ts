import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { Hono } from "hono";
import { expect, test } from "vitest";
import { addStreams } from "../../src/studio/server/calls.js";
import { addPages } from "../../src/studio/server/pages.js";

test("a stream stops when its page goes, even if nobody has begun to read it", async () => {
  const app = new Hono();
  const signals = [];
  addStreams(app, () => {}, new AbortController().signal, {
    async *ticks(_input, signal) {
      signals.push(signal);
      while (!signal.aborted) yield {};
    },
  });
  const page = new AbortController();
  await app.request("/studio/api/ticks", { method: "POST", body: "{}", signal: page.signal });
  await expect.poll(() => signals.map(({ aborted }) => aborted)).toEqual([false]);
  page.abort();
  expect(signals[0].aborted).toBe(true);
});

test("scripts travel compressed to a browser that accepts it", async () => {
  const app = new Hono();
  addPages(app, { mode: "project", needsKey: false });
  const bytesFor = async (encoding) =>
    Buffer.from(await (await app.request("/app.js", { headers: { "accept-encoding": encoding } })).arrayBuffer());
  const script = readFileSync("dist/studio/app.js");
  expect(gunzipSync(await bytesFor("gzip, deflate, br")).equals(script)).toBe(true);
  expect((await bytesFor("identity")).equals(script)).toBe(true);
});
