import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import Sqlite from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { ADMIN_KEY, publishText, spawnHub, startHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";
import { hasSmallDisks, NO_SMALL_DISKS, onSmallDisk } from "../support/small-disk.js";

test("while another process holds the lock, reads go on, and a write waits until its deadline", async () => {
  const path = join(tempProject(), "hub.sqlite3");
  const { hub, call, stop } = await startHub({ databaseUrl: `sqlite:///${path}`, ioTimeoutMs: 2000 });
  onTestFinished(stop);
  await hub.setNamespace("first", {});
  const other = new Sqlite(path);
  other.exec("pragma busy_timeout = 5000; begin immediate");
  const order = [];
  const write = () => call("PATCH", "/api/hub/namespaces?namespace=a", { body: {} });
  const refused = write().finally(() => order.push("write"));
  for (const route of ["/api/hub/namespaces", "/health"]) order.push((await call("GET", route)).status);
  expect(await refused).toMatchObject({ status: 503, json: { detail: expect.stringContaining("locked") } });
  expect(order).toEqual([200, 200, "write"]);
  const waiting = write();
  await call("GET", "/health");
  other.exec("rollback");
  expect((await waiting).status).toBe(200);
});

const ENDLESS = "with recursive n(x) as (select 1 union all select x + 1 from n) select x from n";

test("a statement that never ends is interrupted at its deadline, and holds up nothing else", async () => {
  const data = tempProject();
  const server = await spawnHub(data, { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, PROMPTPACK_IO_TIMEOUT_MS: "2000" });
  onTestFinished(() => server.stop("SIGKILL"));
  await publishText(server.hub, "a/p", "Kept.");
  // The view's first row comes at once, and its second never.
  new Sqlite(join(data, "hub.sqlite3")).exec(`
    pragma busy_timeout = 5000;
    create trigger slow after insert on pp_aliases begin select count(*) from (${ENDLESS}); end;
    drop table pp_environments;
    create view pp_environments as select 'a' as namespace, 'e' as name, '{}' as vars from (${ENDLESS}) where x = 1`);
  const order = [];
  const slow = (method, path) => server.call(method, path).finally(() => order.push("slow"));
  const stuck = [
    slow("PUT", "/api/hub/aliases?ref=a/p&alias=live"),
    slow("GET", "/api/hub/environments?namespace=a"),
    slow("GET", "/api/hub/environments?namespace=a"),
  ];
  await delay(300);
  for (const path of ["/health", "/api/hub/resolve?ref=a/p"]) order.push((await server.call("GET", path)).status);
  for (const { status, headers, text } of await Promise.all(stuck))
    expect([status, headers.has("retry-after"), text]).toEqual([503, true, expect.stringContaining("within 2000 ms")]);
  expect(order).toEqual([200, 200, "slow", "slow", "slow"]);
  expect(await publishText(server.hub, "a/p", "Next.")).toMatchObject({ revision: 2, aliases: [] });
  expect((await server.hub.aliasHistory("a/p")).items).toEqual([]);
  expect(await server.stop()).toBe(0);
});

test("a long run of queries lets the event loop turn", async () => {
  const hub = await openHub({ databaseUrl: "sqlite::memory:" });
  onTestFinished(() => hub.close());
  await publishText(hub, "a/g1", "Text.", { kind: "fragment" });
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  const references = Array.from({ length: 1000 }, (_zero, index) => `g{{x}}@<${index + 2}`);
  const { missing } = await hub.lock(["a"], references).finally(() => clearInterval(timer));
  expect(missing).toEqual([]);
  expect(turns).toBeGreaterThan(0);
});

test("a full disk is named by writes and by /health, and reads go on even if the log is on it", async ({ skip }) => {
  const data = tempProject();
  skip(!hasSmallDisks(), NO_SMALL_DISKS);
  const loggingThere = [...onSmallDisk(data), "sh", "-c", 'exec "$@" >"$0/hub.log"', data];
  const server = await spawnHub(data, { PROMPTPACK_ADMIN_KEY: ADMIN_KEY }, [], loggingThere);
  onTestFinished(() => server.stop("SIGKILL"));
  await publishText(server.hub, "a/p", "Kept.");
  const full = (whose) => ({ status: 503, message: expect.stringContaining(`disk of the hub's ${whose} is full`) });
  await expect(server.hub.addAsset("a/p", { name: "big" }, new Uint8Array(3e6))).rejects.toMatchObject(full("storage"));
  expect((await server.call("GET", "/health")).status).toBe(200);

  const fill = async () => {
    for (let index = 0; index < 100; index++)
      await server.hub.setEnvironment("a", `e${index}`, { text: "x".repeat(1e5) });
  };
  await expect(fill()).rejects.toMatchObject(full("database"));
  expect(await server.call("GET", "/health")).toMatchObject({ status: 503, text: expect.stringContaining("is full") });
  for (let line = 0; line < 100; line++) await server.hub.whoami();
  expect((await server.hub.render("a/p")).prompt.systemPrompt).toBe("Kept.");
  expect(await server.stop()).toBe(0);
  expect(server.output.stderr).toContain("The log cannot be written");
  expect(server.output.stderr).not.toMatch(/cannot rollback| {4}at /);
});
