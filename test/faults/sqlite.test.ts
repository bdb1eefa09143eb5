import { spawnSync } from "node:child_process";
import { join } from "node:path";
import Sqlite from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { ADMIN_KEY, publishText, spawnHub, startHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";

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

/** Runs a command with a disk of 2 MB at `folder`, which only that command sees. */
const onSmallDisk = (folder) => [
  "unshare",
  "-rm",
  "sh",
  "-c",
  'mount -t tmpfs -o size=2m tmpfs "$0" && exec "$@"',
  folder,
];

test("a full disk is named by writes and by /health, and reads go on", async ({ skip }) => {
  const data = tempProject();
  const [command, ...args] = onSmallDisk(data);
  skip(spawnSync(command, [...args, "true"]).status !== 0, "This machine does not let a user mount a tmpfs.");
  const server = await spawnHub(data, { PROMPTPACK_ADMIN_KEY: ADMIN_KEY }, [], onSmallDisk(data));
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
  expect((await server.hub.render("a/p")).prompt.systemPrompt).toBe("Kept.");
  expect(await server.stop()).toBe(0);
  expect(server.output.stdout + server.output.stderr).not.toMatch(/cannot rollback| {4}at /);
});
