import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { HubClient } from "../../src/client/index.js";
import { ADMIN_KEY, publishText, spawnHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";

const READ = [{ namespace: "a", level: "read" }];

async function serve(settings = {}) {
  const server = await spawnHub(tempProject(), { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, ...settings });
  onTestFinished(() => server.stop("SIGKILL"));
  return { ...server, whoami: (key) => server.call("GET", "/api/hub/whoami", { key }) };
}

test("a key and an address are each held to their limit, and a client waits with its copy", async () => {
  const { url, hub, whoami } = await serve({ PROMPTPACK_RATE_LIMIT: "8", PROMPTPACK_SIGN_IN_LIMIT: "2" });
  await publishText(hub, "a/p", "Kept.");
  const { secret } = await hub.createKey("service", READ);
  const statuses = [];
  const counting = async (...args) => {
    const response = await fetch(...args);
    statuses.push(response.status);
    return response;
  };
  const client = new HubClient({ url, apiKey: secret, ttlMs: 0, fetch: counting, onError() {} });
  for (let round = 0; round < 20; round++) await client.get("a/p");
  const copy = await client.get("a/p");
  expect(statuses).toEqual([200, ...Array(7).fill(304), 429]);
  expect(copy).toMatchObject({ status: "stale", error: { code: "hub-rate-limited", retryAfter: expect.any(Number) } });
  expect(copy.load("p").systemPrompt).toBe("Kept.");

  const failures = [];
  for (let round = 0; round < 3; round++) failures.push(await whoami(`wrong-${"x".repeat(40)}`));
  expect(failures.map(({ status }) => status)).toEqual([401, 401, 429]);
  expect(Number(failures[2].headers.get("retry-after"))).toBeGreaterThan(0);
  expect((await whoami(ADMIN_KEY)).status).toBe(200);
});

test("a key in use expires although nothing is written, and shows its last use", async () => {
  const { hub, whoami } = await serve();
  const expiry = Date.now() + 2500;
  const { id, secret } = await hub.createKey("brief", READ, { expiresAt: new Date(expiry).toISOString() });
  const lastUse = async () => (await hub.listKeys()).find((key) => key.id === id).lastUsedAt;
  expect(await lastUse()).toBeUndefined();
  expect((await whoami(secret)).status).toBe(200);
  await vi.waitFor(async () => expect(Date.parse(await lastUse())).toBeLessThan(expiry), 10_000);
  await delay(expiry - Date.now() + 10);
  expect(await whoami(secret)).toMatchObject({ status: 401, text: expect.stringContaining("expired") });
});
