import { once } from "node:events";
import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { RemoteHub } from "../../src/client/index.js";
import { hubOptionsFromEnv, serverSettingsFromEnv } from "../../src/hub/settings.js";
import { project } from "../cli/project.js";
import { hasPostgres, startPostgres } from "../support/backends.js";
import { ADMIN_KEY, publishText, spawnHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";

async function start({ onTestFinished }, ...args) {
  const server = await spawnHub(...args);
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

test("it starts with no set-up, and prints the first key once, outside the log", async (context) => {
  const data = tempProject({});
  const first = await start(context, data, {});
  const [, apiKey] = /only this once: (\S+)/.exec(first.output.stderr);
  await publishText(new RemoteHub({ url: first.url, apiKey }), "team/hello", "Hello.");
  expect(project().run(["serve", "--data", data, "--port", new URL(first.url).port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("the port is in use"),
  });
  expect(await first.stop()).toBe(0);
  const lines = first.output.stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).message)).toEqual(["listening", "request", "stopped"]);
  expect(first.output.stdout).not.toContain(apiKey);

  const second = await start(context, data, { PROMPTDB_API_PREFIX: "/old", PROMPTDB_ENABLE_METRICS: "false" });
  expect(second.output.stderr).not.toContain("key");
  expect((await second.call("GET", "/old/versions", { key: apiKey })).json).toHaveLength(1);
  expect([(await second.call("GET", "/metrics")).status, (await second.call("GET", "/health")).status]).toEqual([
    404, 200,
  ]);
});

test("a request under way finishes before the server stops", async (context) => {
  const server = await start(context, tempProject({}));
  const headers = { "x-api-key": ADMIN_KEY, expect: "100-continue" };
  const sending = request(`${server.url}/api/hub/versions`, { method: "POST", headers });
  await once(sending, "continue");
  const stopped = server.stop();
  await vi.waitFor(() => expect(server.call("GET", "/health")).rejects.toThrow(), 10_000);
  sending.end(JSON.stringify({ namespace: "team", name: "late", files: { "late.md": "Hello." } }));
  expect((await once(sending, "response"))[0].resume().statusCode).toBe(200);
  expect(await stopped).toBe(0);
});

test("wrong flags are refused before anything is opened", () => {
  const { run } = project();
  expect(run("serve --port http")).toMatchObject({ status: 2, stderr: expect.stringContaining("--port takes") });
  // With a setting that would end the start anyway, should the guard fail.
  expect(run("serve --no-auth --host 0.0.0.0", { env: { PROMPTPACK_DATABASE_URL: "none" } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("only on loopback"),
  });
});

test("promptdb's settings work, and ours win", () => {
  const env = {
    PROMPTDB_DATABASE_URL: "postgresql+psycopg://u:p@db/prompts",
    PROMPTDB_STORAGE_BACKEND: "minio",
    PROMPTDB_MINIO_ENDPOINT: "minio:9000",
    PROMPTDB_MINIO_ACCESS_KEY: "id",
    PROMPTDB_MINIO_SECRET_KEY: "secret",
    PROMPTDB_MINIO_SECURE: "True",
  };
  expect(hubOptionsFromEnv(env)).toEqual({
    databaseUrl: env.PROMPTDB_DATABASE_URL,
    s3: { endpoint: "https://minio:9000", bucket: "promptdb", accessKeyId: "id", secretAccessKey: "secret" },
  });
  expect(hubOptionsFromEnv({ ...env, PROMPTPACK_DATABASE_URL: "sqlite:a.db" }).databaseUrl).toBe("sqlite:a.db");
  expect(serverSettingsFromEnv({ PROMPTDB_LOG_LEVEL: "WARNING" })).toEqual({ logLevel: "warn" });
  expect(() => hubOptionsFromEnv({ PROMPTPACK_S3_BUCKET: "b" })).toThrow("PROMPTPACK_S3_ENDPOINT must be set");
  expect(() => hubOptionsFromEnv({ PROMPTDB_DATABASE_URL: "mysql://u:p@db" })).toThrow(
    /^PROMPTDB_DATABASE_URL must[^@]*$/,
  );
});

const countdown = (length) => Array.from({ length }, (_zero, index) => length - index);

/** Kills a server while eight writers publish, and checks what the next one finds. */
async function survivesKill(context, env) {
  const data = tempProject({});
  const doomed = await start(context, data, env);
  const tone = await publishText(doomed.hub, "crash/tone", "Be kind.", { kind: "fragment" });
  const acknowledged = [];
  const write = async (writer) => {
    for (let round = 0; round < 100; round++) {
      const label = `w${writer}r${round}`;
      acknowledged.push(
        await publishText(doomed.hub, "crash/note", `${label} {{ import "tone@*" }}`, { label, alias: "live" }),
      );
      if (acknowledged.length === 25) doomed.stop("SIGKILL");
    }
  };
  const ends = await Promise.allSettled(countdown(8).map(write));
  expect(ends.map(({ reason }) => reason?.code)).toEqual(Array(8).fill("hub-unavailable"));

  const { hub } = await start(context, data, env);
  const { items } = await hub.listVersions("crash/note");
  expect(items.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged.map(({ id }) => id)));
  expect(items.map(({ revision }) => revision)).toEqual(countdown(items.length));
  for (const { id, label, imports } of items) {
    expect(imports).toMatchObject([{ id: tone.id }]);
    expect((await hub.render(`crash/note:${id}`)).prompt.systemPrompt).toBe(`${label} Be kind.`);
  }
  expect((await hub.resolve("crash/note:live")).id).toBe(items[0].id);
  expect((await hub.aliasHistory("crash/note")).items).toHaveLength(items.length);
  expect((await hub.dependants("crash/tone")).items).toHaveLength(items.length);
  expect((await publishText(hub, "crash/note", "After.")).revision).toBe(items.length + 1);
}

test("on SQLite, kill -9 loses no acknowledged version, and leaves none partial", (context) =>
  survivesKill(context, { PROMPTPACK_ADMIN_KEY: ADMIN_KEY }));

describe.skipIf(!hasPostgres)("on PostgreSQL", { timeout: 90_000 }, () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let env: Record<string, string>;
  beforeAll(async () => {
    postgres = await startPostgres();
    env = { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, PROMPTPACK_DATABASE_URL: postgres.url };
  }, 60_000);
  afterAll(() => postgres?.stop());

  test("two servers take 200 publishes at once, and each sees the other's changes", async (context) => {
    const servers = await Promise.all([0, 1].map(() => start(context, tempProject({}), env)));
    const [one, two] = servers.map(({ hub }) => hub);
    const published = await Promise.all(
      countdown(200).map((n) => publishText(n % 2 ? one : two, "team/race", `Text ${n}.`)),
    );
    expect(published.map(({ revision }) => revision).sort((a, b) => b - a)).toEqual(countdown(200));
    const { items } = await two.listVersions("team/race", { limit: 1000 });
    expect(items.map(({ revision }) => revision)).toEqual(countdown(200));
    expect(new Set(items.map(({ version }) => version)).size).toBe(200);
    for (const revision of [7, 150, 8]) {
      await one.setAlias(`team/race:rev:${revision}`, "production");
      expect((await two.resolve("team/race:production")).revision).toBe(revision);
    }
    const key = await one.createKey("brief", [{ namespace: "team", level: "read" }]);
    const whoami = async () => (await servers[1].call("GET", "/api/hub/whoami", { key: key.secret })).status;
    expect(await whoami()).toBe(200);
    await one.revokeKey(key.id);
    expect(await whoami()).toBe(401);
  });

  test("kill -9 loses no acknowledged version, and leaves none partial", (context) => survivesKill(context, env));
});
