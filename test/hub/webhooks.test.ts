import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { openHub } from "../../src/hub/index.js";
import { Reach } from "../../src/hub/webhooks/reach.js";
import { tempProject } from "../support/project.js";

const HOUR_MS = 3_600_000;

// The hub's poll and its clock move only when a test says so.
beforeEach(() => void vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] }));
afterEach(() => void vi.useRealTimers());

async function receiver(answer = (_response, _count) => {}) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ path: request.url, headers: request.headers, body: await text(request) });
    if (answer(response, received.length) !== "never") response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { received, url: `http://127.0.0.1:${server.address().port}/hook` };
}

async function sending(options = {}) {
  const hub = await openHub({ databaseUrl: "sqlite::memory:", webhookAllow: ["127.0.0.1"], ...options });
  onTestFinished(() => hub.close());
  hub.sendWebhooks();
  return hub;
}

/** Lets the hubs poll until the webhook's deliveries are as expected. */
async function until(hub, { id }, expected) {
  for (let round = 0; round < 500; round++) {
    vi.advanceTimersToNextTimer();
    vi.setSystemTime(Date.now() - 999);
    await new Promise((resolve) => setTimeout(resolve, 10));
    if (
      expect
        .arrayContaining(expected.map((one) => expect.objectContaining(one)))
        .asymmetricMatch((await hub.listDeliveries(id)).items)
    )
      return;
  }
  expect((await hub.listDeliveries(id)).items).toMatchObject(expected);
}

test("two servers send each event once, signed, also one from before they started", async () => {
  const { url, received } = await receiver();
  const shared = { databaseUrl: undefined, data: tempProject(), webhookAllow: ["127.0.0.0/8"] };
  const stopped = await openHub(shared);
  const webhook = await stopped.createWebhook({ url, namespace: "acme/*", actions: ["environment.set"] });
  for (const namespace of ["acme", "other", "acme/a"]) await stopped.setEnvironment(namespace, "prod", { é: 1 });
  await stopped.setEnvironment("acme", "prod", null);
  const events = (await stopped.auditLog({ action: "environment.set" })).items.filter(
    (one) => one.namespace !== "other",
  );
  await stopped.close();

  const [hub] = [await sending(shared), await sending(shared)];
  await until(
    hub,
    webhook,
    events.map(({ id }) => ({ eventId: id, status: "delivered", attempts: 1 })),
  );
  const payloads = received.map(({ body, headers }) => new Webhook(webhook.secret).verify(body, headers));
  expect(payloads.sort((a, b) => b.data.id.localeCompare(a.data.id))).toEqual(
    events.map((data) => ({ type: "environment.set", timestamp: data.at, data })),
  );
  expect(JSON.stringify([await hub.listWebhooks(), await hub.auditLog()])).not.toContain(webhook.secret);
});

test("a redirect is a failure, which is tried again under the same id, and at last given up", async () => {
  // The statuses alternate, so that an outcome shows that its own attempt has ended.
  const statusOf = (attempt) => 307 + (attempt % 2);
  const { url, received } = await receiver((response, count) =>
    response.writeHead(statusOf(count), { location: "/elsewhere" }),
  );
  const onError = vi.fn();
  const hub = await sending({ onError });
  const webhook = await hub.createWebhook({ url, namespace: "*" });
  await hub.setEnvironment("a", "prod", {});
  for (let attempts = 1; attempts <= 11; attempts++) {
    await until(hub, webhook, [
      { attempts, outcome: `HTTP ${statusOf(attempts)}`, status: attempts < 11 ? "pending" : "failed" },
    ]);
    expect(received).toHaveLength(attempts);
    vi.setSystemTime(Date.now() + 27 * HOUR_MS);
  }
  expect(new Set(received.map(({ path, headers }) => `${path} ${headers["webhook-id"]}`)).size).toBe(1);
  await vi.waitFor(() => expect(onError).toHaveBeenCalledOnce(), 10_000);
});

test("another server takes over an attempt that never ends", async () => {
  const held = [];
  const { url, received } = await receiver((response, count) =>
    count === 1 ? held.push(response) && "never" : undefined,
  );
  const shared = { databaseUrl: undefined, data: tempProject() };
  const hung = await sending(shared);
  const webhook = await hung.createWebhook({ url, namespace: "*" });
  await hung.setEnvironment("a", "prod", {});
  await until(hung, webhook, [{ attempts: 1 }]);
  await vi.waitFor(() => expect(received).toHaveLength(1), 10_000);
  const other = await sending(shared);
  vi.setSystemTime(Date.now() + 61_000);
  await until(other, webhook, [{ attempts: 2, status: "delivered" }]);
  held[0].writeHead(500).end();
  await hung.close();
  expect((await other.listDeliveries(webhook.id)).items).toMatchObject([{ status: "delivered" }]);
});

test("a private address is reached only if it is allowed, however it is spelled or got in", async () => {
  const { url, received } = await receiver();
  const hub = await sending({ webhookAllow: [] });
  for (const host of ["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"])
    await expect(hub.createWebhook({ url: url.replace("127.0.0.1", host), namespace: "*" })).rejects.toThrow("private");

  const lenient = await openHub({ databaseUrl: "sqlite::memory:", webhookAllow: ["127.0.0.1"] });
  const imported = await lenient.createWebhook({ url, namespace: "*" });
  await hub.importRecords((await lenient.exportRecords()).items);
  await lenient.close();
  const named = await hub.createWebhook({ url: url.replace("127.0.0.1", "localhost"), namespace: "*" });
  await hub.setEnvironment("a", "prod", {});
  for (const webhook of [imported, named])
    await until(hub, webhook, [{ status: "pending", outcome: expect.stringContaining("private address") }]);
  expect(received).toEqual([]);
});

test("the guard's judgement of addresses, which needs no connection", () => {
  const reach = new Reach(["10.1.0.0/16"]);
  const refused = [
    "0.0.0.0",
    "10.2.0.1",
    "172.31.0.1",
    "169.254.0.1",
    "::",
    "::1",
    "fd00::1",
    "fe80::1",
    "::ffff:a02:1",
  ];
  const permitted = ["10.1.2.3", "11.0.0.1", "172.32.0.1", "2a00::1"];
  expect([...refused, "64:ff9b::a02:1", "2002:a02:1::", ...permitted].filter((one) => reach.permits(one))).toEqual(
    permitted,
  );
  expect(() => new Reach(["10.0.0.0/33"])).toThrow("10.0.0.0/33");
});
