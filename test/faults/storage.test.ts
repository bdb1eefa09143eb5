import { createHash, randomBytes } from "node:crypto";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { hasS3, startS3 } from "../support/backends.js";
import { collect } from "../support/exports.js";
import { publishText } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";
import { startRelay } from "../support/relay.js";

const sha256 = (data) => createHash("sha256").update(data).digest("hex");

async function opened(options) {
  const hub = await openHub({ data: tempProject(), ...options });
  onTestFinished(() => hub.close());
  return hub;
}

afterEach(() => vi.restoreAllMocks());

describe.skipIf(!hasS3)("on S3", () => {
  let storage: Awaited<ReturnType<typeof startS3>>;
  beforeAll(async () => {
    storage = await startS3();
  });
  afterAll(() => storage?.stop());
  const statusOf = async (key) => (await storage.send(`prompts/${key}`, { method: "HEAD" })).status;

  async function withUpload(text) {
    const hub = await opened({ s3: storage.s3 });
    await publishText(hub, "a/p", "Text.");
    const { id, url } = await hub.startUpload("a/p", { name: "big", size: text.length, sha256: sha256(text) });
    await fetch(url, { method: "PUT", body: text });
    return { hub, id, url };
  }

  test("a wrong secret stops the start, and a bucket that is absent is made", async () => {
    await expect(opened({ s3: { ...storage.s3, secretAccessKey: "wrong" } })).rejects.toThrow(
      /403 SignatureDoesNotMatch/,
    );
    await opened({ s3: { ...storage.s3, bucket: "fresh" } });
    expect((await storage.send("fresh", { method: "HEAD" })).status).toBe(200);
  });

  test("a hub starts while its storage is silent, and uses it once it is back", async () => {
    const relay = await startRelay(storage.s3.endpoint);
    relay.isDeaf = true;
    const errors = [];
    const hub = await opened({
      s3: { ...storage.s3, endpoint: relay.url },
      ioTimeoutMs: 1500,
      onError: (error) => errors.push(error),
    });
    expect(errors[0].message).toMatch(/starts without its storage/);
    await publishText(hub, "a/p", "Text.");
    const add = () => hub.addAsset("a/p", { name: "a" }, Buffer.from("bytes"));
    await expect(add()).rejects.toMatchObject({ status: 503, message: expect.stringMatching(/no answer within/) });
    relay.isDeaf = false;
    await vi.waitFor(add, 20_000);
  });

  test("a copy that fails after its 200 leaves the upload in place", async () => {
    const { hub, id } = await withUpload("precious");
    const real = fetch;
    vi.spyOn(globalThis, "fetch").mockImplementation(async (url, init) =>
      new Headers(init.headers).has("x-amz-copy-source")
        ? new Response("\n<Error><Code>InternalError</Code></Error>")
        : real(url, init),
    );
    await expect(hub.finishUpload("a/p", id)).rejects.toThrow(/200 InternalError/);
    vi.restoreAllMocks();
    await hub.finishUpload("a/p", id);
    expect(`${(await hub.readAsset("a/p", id)).data}`).toBe("precious");
    expect(await statusOf(`uploads/${id}`)).toBe(404);
  });

  test("what an upload or an import abandons is swept, and nothing else", async () => {
    const { hub, id } = await withUpload("abandoned");
    await hub.importRecords([{ type: "part", id: "half", index: 0, data: "AAAA" }]);
    await storage.send("prompts/uploads/not-the-hubs", { method: "PUT", body: "x" });
    const statuses = () =>
      Promise.all([`uploads/${id}`, "promptpack-imports/half.0", "uploads/not-the-hubs"].map(statusOf));
    await hub.sweep();
    expect(await statuses()).toEqual([200, 200, 200]);
    // Only Date.now, since signatures must keep the true time.
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 14 * 3_600_000);
    await expect(hub.finishUpload("a/p", id)).rejects.toThrow(/expired/);
    await hub.sweep();
    expect(await statuses()).toEqual([404, 404, 200]);
  });

  test("large assets go into the bucket and out again in parts, and a damaged one does not go in", async () => {
    const source = await opened({});
    await publishText(source, "a/p", "Text.");
    const assets = [];
    for (const size of [0, 3_000_000, 6_000_000, 7_000_001])
      assets.push(await source.addAsset("a/p", { name: `${size}` }, randomBytes(size)));
    const records = await collect(await source.streamRecords());
    const isPart = ({ type, index }) => type === "part" && index === 1;
    const damaged = records.map((record) =>
      isPart(record) ? { ...record, data: `AAAAAAAA${record.data.slice(8)}` } : record,
    );
    const target = await opened({ s3: storage.s3 });
    expect((await target.importRecords(damaged)).failed.map(({ reason }) => reason)).toEqual(
      Array(2).fill("its bytes do not match its hash"),
    );
    expect(await statusOf(assets[3].storage.key)).toBe(404);
    expect((await target.importRecords(records)).failed).toEqual([]);

    const back = await opened({});
    expect((await back.importRecords(await collect(await target.streamRecords()))).failed).toEqual([]);
    for (const asset of assets) expect(sha256((await back.readAsset("a/p", asset.id)).data)).toBe(asset.sha256);
  });
});

describe("the region and the session token", () => {
  const credentials = { bucket: "b", accessKeyId: "id", secretAccessKey: "secret", sessionToken: "token" };

  /** Answers in place of a bucket in eu-west-1, so that nothing is sent. */
  function mockBucket() {
    const seen = [];
    vi.spyOn(globalThis, "fetch").mockImplementation(async (_url, { headers }) => {
      const region = /Credential=id\/\d+\/([^/]+)/.exec(headers.get("authorization"))[1];
      seen.push([region, headers.get("x-amz-security-token")]);
      const refusal = "<Error><Code>AuthorizationHeaderMalformed</Code><Region>eu-west-1</Region></Error>";
      return region === "eu-west-1" ? new Response("<ListBucketResult/>") : new Response(refusal, { status: 400 });
    });
    return seen;
  }

  test("come from the endpoint's name and the settings", async () => {
    const seen = mockBucket();
    await opened({ s3: { ...credentials, endpoint: "https://s3.eu-west-1.amazonaws.com" } });
    expect(seen).toEqual([["eu-west-1", "token"]]);
  });

  test("the server may name the region, unless the settings name another", async () => {
    const seen = mockBucket();
    const s3 = { ...credentials, endpoint: "http://storage.test" };
    await opened({ s3 });
    expect(seen.map(([region]) => region)).toEqual(["us-east-1", "eu-west-1"]);
    await expect(opened({ s3: { ...s3, region: "us-west-2" } })).rejects.toThrow(/The bucket is in eu-west-1/);
  });
});
