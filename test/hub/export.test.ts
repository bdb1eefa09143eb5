import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { RemoteHub } from "../../src/client/index.js";
import { openHub } from "../../src/hub/index.js";
import { collect, expectOneSnapshot } from "../support/exports.js";
import { hubInMemory } from "../support/hub-app.js";
import { ADMIN_KEY, publishText } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";
import { projectOn, servedHub } from "./cli-hubs.js";

async function inMemory(options?) {
  const made = await hubInMemory({ data: tempProject(), log() {}, ...options });
  onTestFinished(() => made.hub.close());
  await made.hub.ensureAdminKey(ADMIN_KEY);
  return { ...made, remote: made.withKey(ADMIN_KEY) };
}

test.each([
  ["a file", { databaseUrl: undefined }],
  ["memory", {}],
])("an export of a database in %s is one snapshot", async (_where, options) =>
  expectOneSnapshot((await inMemory(options)).hub),
);

test("a large asset is exported and imported over HTTP, and a lost one is reported", async () => {
  const data = tempProject();
  const source = await openHub({ data });
  await publishText(source, "a/p", "Text.");
  const bytes = randomBytes(9_000_000);
  const large = await source.addAsset("a/p", { name: "large" }, bytes);
  const gone = await source.addAsset("a/p", { name: "gone" }, Buffer.from("gone"));
  const damaged = await source.addAsset("a/p", { name: "damaged" }, Buffer.from("good"));
  await source.close();
  rmSync(join(data, "blobs", gone.storage.key));
  writeFileSync(join(data, "blobs", damaged.storage.key), "evil");

  const file = join(tempProject(), "backup.jsonl");
  const exported = projectOn({ flags: ["--data", data], env: {} }).call(["hub", "export", file, "--json"]);
  expect([exported.status, JSON.parse(exported.stdout).lost.length]).toEqual([0, 2]);
  expect(exported.stderr).toMatch(/"gone" .* is not in the export/);
  const target = await servedHub();
  expect(projectOn(target).call(["hub", "import", file])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/"damaged" .* is not in this export/),
  });
  const remote = new RemoteHub({ url: target.url, apiKey: target.env.PROMPTPACK_API_KEY });
  expect((await remote.resolve("a/p")).assets).toHaveLength(1);
  const copy = await fetch(`${target.url}/api/hub/asset/download?ref=a/p&id=${large.id}`, {
    headers: { "x-api-key": target.env.PROMPTPACK_API_KEY },
  });
  expect(bytes.equals(Buffer.from(await copy.arrayBuffer()))).toBe(true);
});

test("a record that is larger than a request is imported, and leaves no parts", async () => {
  const blobRoot = tempProject();
  const [source, target] = [await inMemory(), await inMemory({ blobRoot })];
  await source.hub.setEnvironment("a", "prod", { text: "語".repeat(3_500_000) });
  expect((await target.remote.importRecords(await collect(await source.remote.streamRecords()))).failed).toEqual([]);
  expect((await target.hub.listEnvironments("a")).prod.text).toHaveLength(3_500_000);
  expect(readdirSync(join(blobRoot, "promptpack-imports"))).toEqual([]);
});

test("an older backup does not bring back the bytes of a removed version's asset", async () => {
  const blobRoot = tempProject();
  const { hub } = await inMemory({ blobRoot });
  const assets = [];
  for (const ref of ["a/kept", "a/removed"]) {
    await publishText(hub, ref, "Text.");
    assets.push(await hub.addAsset(ref, { name: "list" }, Buffer.from("private")));
  }
  const { items } = await hub.exportRecords();
  await hub.remove("a/removed", { all: true });
  expect((await hub.importRecords(items)).failed).toHaveLength(2);
  expect(assets.map(({ storage }) => existsSync(join(blobRoot, storage.key)))).toEqual([true, false]);
});

test("exports under way are bounded, and those that were given up make room", async () => {
  const { hub, app } = await inMemory();
  const request = (method) => app.request("/api/hub/export/stream", { method, headers: { "x-api-key": ADMIN_KEY } });
  for (let round = 0; round < 6; round++) {
    await hub.exportRecords({ limit: 1 });
    expect((await request("HEAD")).status).toBe(200);
  }
  const held = [];
  for (let round = 0; round < 4; round++) held.push(await hub.streamRecords());
  const refused = await request("GET");
  expect([refused.status, refused.headers.has("retry-after")]).toEqual([503, true]);
  await collect(held[0]);
  expect(await (await request("GET")).text()).toContain('"type":"end"');
});

test("a stream that is cut off throws, and a hub without streams is read in pages", async () => {
  const { hub, app } = await inMemory();
  const via = (change) =>
    new RemoteHub({
      url: "http://hub.test",
      apiKey: ADMIN_KEY,
      fetch: async (url, init) => (url.endsWith("/stream") ? change(url, init) : app.request(url, init)),
    });
  const cut = via(async (url, init) => {
    const response = await app.request(url, init);
    return new Response((await response.text()).slice(0, -5), response);
  });
  await expect(collect(await cut.streamRecords())).rejects.toThrow(/broke off/);
  const old = via((url, init) => app.request(`${url}-unknown`, init));
  expect((await collect(await old.streamRecords())).map(({ type }) => type)).toEqual(
    (await hub.exportRecords()).items.map(({ type }) => type),
  );
});

test("a search finds text however far in, also where the first release cut it off", async () => {
  const [{ hub }, old] = [await inMemory(), await inMemory()];
  await publishText(hub, "a/long", `${"Some words. ".repeat(17_000)}Needle, café.`);
  const { items } = await hub.exportRecords();
  await old.hub.importRecords(
    items.map((row) => (row.search ? { ...row, search: row.search.slice(0, 200_000) } : row)),
  );
  for (const api of [hub, old.hub]) {
    const counts = ["needle", "cafe\u0301", "absent"].map(async (text) => (await api.search({ text })).items.length);
    expect(await Promise.all(counts)).toEqual([1, 1, 0]);
  }
});

test("an alias or a label is found however its accents are written", async () => {
  const { remote } = await inMemory();
  const { id } = await publishText(remote, "a/p", "Text.", { alias: "e\u0301te\u0301", label: "noe\u0308l" });
  for (const selector of ["été", "noël"])
    for (const form of ["NFC", "NFD"]) expect((await remote.resolve(`a/p:${selector.normalize(form)}`)).id).toBe(id);
});
