import { randomBytes } from "node:crypto";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { hasPgBouncer, hasPostgres, query, startPgBouncer, startPostgres } from "../support/backends.js";
import { expectOneSnapshot } from "../support/exports.js";
import { ADMIN_KEY, publishText, spawnHub, startHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";
import { startRelay } from "../support/relay.js";
import { hasSmallDisks, NO_SMALL_DISKS } from "../support/small-disk.js";

const times = (count, step) => Promise.all(Array.from({ length: count }, (_zero, index) => step(index)));
const unavailable = ({ status, headers }) => [status, headers.has("retry-after")];

async function opened(databaseUrl, options?) {
  const hub = await openHub({ data: tempProject(), databaseUrl, ...options });
  onTestFinished(() => hub.close());
  return hub;
}

async function served(databaseUrl, options?) {
  const server = await startHub({ databaseUrl, ...options });
  onTestFinished(server.stop);
  return server;
}

/** Two hubs start together and write at once, which needs the locks and the isolation to be right. */
async function expectWorks(url) {
  const hubs = await times(2, () => opened(url));
  await times(10, (index) => hubs[index % 2].setNamespace(`n${index}`, { description: "語" }));
  expect((await hubs[0].listNamespaces()).map(({ description }) => description)).toEqual(Array(10).fill("語"));
  expect((await hubs[1].exportRecords()).items.at(-1).type).toBe("end");
}

describe.skipIf(!hasPostgres)("on PostgreSQL", () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => {
    postgres = await startPostgres({ tls: true });
  });
  afterAll(() => postgres?.stop());

  test("connections that go silent are all replaced, and the server still stops", async () => {
    const relay = await startRelay(await postgres.newDatabase());
    const env = {
      PROMPTPACK_ADMIN_KEY: ADMIN_KEY,
      PROMPTPACK_DATABASE_URL: relay.url,
      PROMPTPACK_IO_TIMEOUT_MS: "2000",
    };
    const server = await spawnHub(tempProject(), env);
    onTestFinished(() => server.stop("SIGKILL"));
    await times(30, () => server.hub.listNamespaces());
    expect(relay.silence()).toBeGreaterThan(1);
    expect(unavailable(await server.call("GET", "/api/hub/namespaces"))).toEqual([503, true]);
    expect(await times(30, async () => (await server.call("GET", "/health")).status)).toEqual(Array(30).fill(200));
    relay.silence();
    relay.isDeaf = true;
    expect((await server.call("GET", "/health")).status).toBe(503);
    expect(await server.stop()).toBe(0);
  });

  test("while another server is paused in a write, reads go on and writes wait", async () => {
    const url = await postgres.newDatabase();
    const { hub, call } = await served(url, { ioTimeoutMs: 20_000 });
    await hub.setNamespace("team", {});
    const paused = new pg.Client(url);
    await paused.connect();
    await paused.query("begin; update pp_state set epoch = epoch + 1");
    const writes = times(15, (index) => hub.setEnvironment("team", `e${index}`, {}));
    const waiting = async () => (await query(url, "select 1 from pg_locks where not granted")).length;
    await vi.waitFor(async () => expect(await waiting()).toBe(1), 10_000);
    expect(await times(15, async () => (await call("GET", "/api/hub/namespaces")).status)).toEqual(Array(15).fill(200));
    expect(await waiting()).toBe(1);
    await paused.end();
    await writes;
    expect(Object.keys(await hub.listEnvironments("team"))).toHaveLength(15);
  });

  test("a server that stays paused in a write loses its lock", async () => {
    const url = await postgres.newDatabase();
    const env = { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, PROMPTPACK_DATABASE_URL: url, PROMPTPACK_IO_TIMEOUT_MS: "3000" };
    const [paused, other] = await Promise.all([spawnHub(tempProject(), env), opened(url)]);
    onTestFinished(() => paused.stop("SIGKILL"));
    // This lock stops the write halfway, so that the pause falls within it.
    const holder = new pg.Client(url);
    await holder.connect();
    await holder.query("begin; lock table pp_namespaces in exclusive mode");
    const lost = paused.call("PATCH", "/api/hub/namespaces?namespace=lost", { body: {} });
    await vi.waitFor(
      async () => expect(await query(url, "select 1 from pg_locks where not granted")).toHaveLength(1),
      10_000,
    );
    paused.signal("SIGSTOP");
    await holder.end();
    await other.setNamespace("kept", {});
    paused.signal("SIGCONT");
    expect(unavailable(await lost)).toEqual([503, true]);
    expect((await paused.hub.listNamespaces()).map(({ name }) => name)).toEqual(["kept"]);
  });

  test("a stopped database is a 503, and the hub comes back with it", async () => {
    const { call } = await served(await postgres.newDatabase());
    const write = () => call("PATCH", "/api/hub/namespaces?namespace=a", { body: {} });
    await postgres.whileStopped(async () => {
      for (const answer of [await call("GET", "/api/hub/namespaces"), await write(), await call("GET", "/health")]) {
        expect(unavailable(answer)).toEqual([503, true]);
        expect(answer.text).not.toContain("127.0.0.1");
      }
    });
    expect((await write()).status).toBe(200);
  });

  test("a full disk is named by writes and by /health, and reads go on", async ({ skip }) => {
    skip(!hasSmallDisks(), NO_SMALL_DISKS);
    const cramped = await startPostgres({ smallDisk: true });
    onTestFinished(cramped.stop);
    const env = { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, PROMPTPACK_DATABASE_URL: cramped.url };
    const { hub, call, stop, output } = await spawnHub(tempProject(), env);
    onTestFinished(() => stop("SIGKILL"));
    await publishText(hub, "a/p", "Kept.");
    const fill = async () => {
      for (let index = 0; index < 100; index++)
        await hub.setEnvironment("a", `e${index}`, { text: randomBytes(50_000).toString("hex") });
    };
    await expect(fill()).rejects.toMatchObject({ status: 503, message: expect.stringContaining("database is full") });
    expect(await call("GET", "/health")).toMatchObject({ status: 503, text: expect.stringContaining("is full") });
    expect((await hub.render("a/p")).prompt.systemPrompt).toBe("Kept.");
    expect(await stop()).toBe(0);
    expect(output.stdout + output.stderr).not.toMatch(/ {4}at /);
  });

  test.skipIf(!hasPgBouncer).each(["session", "transaction"])("it works behind PgBouncer in %s mode", async (mode) => {
    const bouncer = await startPgBouncer(await postgres.newDatabase(), mode);
    onTestFinished(bouncer.stop);
    await expectWorks(bouncer.url);
  });

  test("sslmode means what it does to psql", async () => {
    const isEncrypted = async (mode) => {
      const url = await postgres.newDatabase();
      await opened(url + mode);
      const others = "datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'";
      return (await query(url, `select ssl from pg_stat_ssl join pg_stat_activity using (pid) where ${others}`))[0].ssl;
    };
    expect(await isEncrypted("?sslmode=require")).toBe(true);
    expect(await isEncrypted("")).toBe(true);
    expect(await isEncrypted("?sslmode=disable")).toBe(false);
    for (const mode of ["verify-full", "verify-ca"])
      await expect(opened(`${postgres.url}?sslmode=${mode}`)).rejects.toThrow(/self.signed certificate/);
    await expect(opened(`${postgres.url}?sslmode=yes`)).rejects.toThrow(/sslmode must be one of/);
    await expect(opened(postgres.url.replace(":test@", ":wrong@"))).rejects.toThrow(/password authentication failed/);
  });

  test("it shares a database with another hub, other tables and other defaults", async () => {
    const url = await postgres.newDatabase();
    await query(url, "create schema second; create table prompt_versions (id text)");
    await query(
      url,
      `alter database ${new URL(url).pathname.slice(1)} set default_transaction_isolation = 'repeatable read'`,
    );
    await (await opened(url)).setNamespace("first", {});
    await expectWorks(`${url}?options=-c%20search_path%3Dsecond`);
  });

  test("a database that cannot hold every prompt, or that is promptdb's, is refused with the cause", async () => {
    await expect(opened(await postgres.newDatabase("encoding LATIN1 template template0"))).rejects.toThrow(/is LATIN1/);
    const url = await postgres.newDatabase();
    await query(url, "create table prompt_versions (id text, spec_json text)");
    await expect(opened(url)).rejects.toThrow(/promptdb's tables/);
  });

  test("a schema that is absent, or in which the role may create nothing, is refused with the cause", async () => {
    const url = await postgres.newDatabase();
    await expect(opened(`${url}?options=-c%20search_path%3Dabsent`)).rejects.toThrow(/no schema has been selected/);
    await query(url, "create role guest login password 'test'; revoke create on schema public from public");
    await expect(opened(Object.assign(new URL(url), { username: "guest" }).href)).rejects.toThrow(/permission denied/);
  });

  test("an export is one snapshot", async () => expectOneSnapshot((await served(await postgres.newDatabase())).hub));

  test("pages go on at another server, unless the hub has changed", async () => {
    const url = await postgres.newDatabase();
    const hubs = await times(2, () => opened(url));
    await publishText(hubs[0], "a/p", "Text.", { alias: "live" });
    const first = await hubs[0].exportRecords({ limit: 2 });
    const rest = await hubs[1].exportRecords({ cursor: first.next });
    expect([...first.items, ...rest.items]).toEqual((await hubs[0].exportRecords()).items);
    await hubs[0].removeAlias("a/p", "live");
    await expect(hubs[1].exportRecords({ cursor: first.next })).rejects.toThrow(/has changed since this export began/);
  });
});
