import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type ExportRecord, openHub, type PublishInput } from "../src/hub/index.js";
import { load, type Server, startServer } from "./load.js";
import { CLI, compare, medians, type Round, type Subject, script } from "./measure.js";
import { prose } from "./project.js";

const ADMIN_KEY = randomUUID();
const REVISIONS = 10;
const CONNECTIONS = 32;

const sourceOf = (name: string, seed: number): PublishInput => ({
  namespace: "bench",
  name,
  files: { [`${name}.md`]: `You work for {{company}}.\n${prose(12, seed)}` },
});

/** Publishes one prompt, and imports copies of it, ten to a name. Gives a key that can only read them. */
async function fill(data: string, versions: number): Promise<string> {
  const hub = await openHub({ data });
  try {
    await hub.publish(sourceOf("seed", 0));
    const seed = (await hub.exportRecords()).items.find(({ type }) => type === "versions") as ExportRecord;
    for (let first = 0; first < versions; first += 1000) {
      const records = Array.from({ length: 1000 }, (_zero, offset) => {
        const [name, revision] = [`p${Math.floor((first + offset) / REVISIONS)}`, (offset % REVISIONS) + 1];
        const copy = JSON.parse(JSON.stringify(seed).replace(/\bseed\b/g, name));
        return { ...copy, id: randomUUID(), revision, version: `1.0.${revision}` };
      });
      const { imported, failed } = await hub.importRecords(records);
      if (imported !== records.length) throw new Error(`The hub was not filled: ${failed[0]?.reason}`);
    }
    return (await hub.createKey("reader", [{ namespace: "bench", level: "read" }])).secret;
  } finally {
    await hub.close();
  }
}

type FilledHub = Server & { key: string };

async function withHub<Result>(versions: number, use: (hub: FilledHub) => Promise<Result>): Promise<Result> {
  const data = mkdtempSync(join(tmpdir(), "promptpack-bench-"));
  let server: Server | undefined;
  try {
    const key = await fill(data, versions);
    server = await startServer([CLI, "serve", "--port", "0", "--data", data], { PROMPTPACK_ADMIN_KEY: ADMIN_KEY });
    return await use({ ...server, key });
  } finally {
    await server?.stop();
    rmSync(data, { recursive: true, force: true });
  }
}

async function call(url: string, method = "GET", body?: object): Promise<string> {
  const response = await fetch(url, { method, headers: { "x-api-key": ADMIN_KEY }, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

async function againstHono(hub: FilledHub, path: string): Promise<string> {
  const body = await call(hub.url + path);
  const bare = await startServer([script("bare-hono.js"), body]);
  try {
    const round =
      (url: string): Round =>
      () =>
        load(url, hub.key, () => path, 20_000, CONNECTIONS);
    const sides = await medians({ hub: round(hub.url), bare: round(bare.url) }, 5);
    const [own = 0, other = 0] = sides.map(([, ms]) => Math.round(1000 / ms));
    return `${path}, ${body.length} bytes: ${own} requests a second, ${Math.round((100 * own) / other)}% of bare Hono's ${other}`;
  } finally {
    await bare.stop();
  }
}

export const hubResolve: Subject = {
  name: "hub-resolve",
  work: `an authenticated, logged resolve over ${CONNECTIONS} connections, on SQLite`,
  run: () =>
    withHub(1000, async (hub) => [
      await againstHono(hub, "/api/hub/resolve?ref=bench/p1"),
      await againstHono(hub, "/api/v1/prompts/bench/p1/resolve"),
      `peak memory ${megabytes(await hub.stop())}`,
    ]),
};

/** A write empties the cache, and no version is then asked for twice, so each request reads the database. */
const uncached =
  ({ url, key }: FilledHub, versions: number, requests = 1000): Round =>
  async () => {
    await call(`${url}/api/hub/namespaces?namespace=bench`, "PATCH", { description: randomUUID() });
    let count = 0;
    const nextPath = (): string => {
      const index = (count++ * 7919) % versions;
      return `/api/hub/resolve?ref=bench/p${Math.floor(index / REVISIONS)}:rev:${(index % REVISIONS) + 1}`;
    };
    return load(url, key, nextPath, requests, 1);
  };

export const hubScaling: Subject = {
  name: "hub-scaling",
  work: "a resolve that misses the cache, with 100,000 versions and with 1,000, on SQLite",
  run: () =>
    withHub(100_000, (large) =>
      withHub(1000, async (small) => {
        const sides = { "100,000 versions": uncached(large, 100_000), "1,000 versions": uncached(small, 1000) };
        const lines = await compare(sides, 7);
        await uncached(large, 100_000, 20_000)();
        for (let seed = 0; seed < 20; seed++)
          await call(`${large.url}/api/hub/versions`, "POST", sourceOf("new", seed));
        return [
          ...lines,
          `peak memory with 100,000 versions, a full cache and 20 publishes: ${megabytes(await large.stop())}`,
        ];
      }),
    ),
};

const RUNAWAY = '---\nvariables: [{ name: word, validation: { pattern: "^(a+)+$" } }]\n---\n{{word}}';

export const hubFairness: Subject = {
  name: "hub-fairness",
  work: "one key's render, while another key sends 15 runaway renders at a time, and on an idle hub",
  run: () =>
    withHub(1000, async ({ url, key }) => {
      await call(`${url}/api/hub/versions`, "POST", {
        namespace: "bench",
        name: "wild",
        files: { "wild.md": RUNAWAY },
      });
      await call(`${url}/api/hub/versions`, "POST", sourceOf("calm", 1));
      const render = (name: string, apiKey: string, vars: object, signal?: AbortSignal): Promise<Response> =>
        fetch(`${url}/api/hub/render?ref=bench/${name}`, {
          method: "POST",
          headers: { "x-api-key": apiKey },
          body: JSON.stringify({ state: { vars } }),
          signal,
        });
      /** The mean of the renders in three seconds, with a pause after each, as a real caller makes. */
      const calm: Round = async () => {
        let total = 0;
        let count = 0;
        for (const end = performance.now() + 3000; performance.now() < end; count++) {
          const start = performance.now();
          const response = await render("calm", key, { company: "Acme" });
          const text = await response.text();
          if (!response.ok) throw new Error(text);
          total += performance.now() - start;
          await delay(20);
        }
        return total / count;
      };
      const besieged: Round = async () => {
        const hangUp = new AbortController();
        const word = `${"a".repeat(50)}!`;
        const flood = Array.from({ length: 15 }, () => render("wild", ADMIN_KEY, { word }, hangUp.signal));
        const ended = Promise.allSettled(flood);
        const ms = await calm();
        hangUp.abort();
        await ended;
        // The render that has started runs to its limit.
        await delay(2000);
        return ms;
      };
      return compare({ "with runaways": besieged, idle: calm }, 3);
    }),
};
