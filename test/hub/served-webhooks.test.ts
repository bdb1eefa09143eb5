import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test, vi } from "vitest";
import { hasPostgres, startPostgres } from "../support/backends.js";
import { ADMIN_KEY, spawnHub } from "../support/hub-server.js";
import { tempProject } from "../support/project.js";

const CERTIFICATE =
  "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem";

/** An HTTPS receiver on loopback, and the settings with which a hub reaches and trusts it. */
async function startReceiver() {
  const cwd = tempProject();
  execFileSync("openssl", CERTIFICATE.split(" "), { cwd, stdio: "ignore" });
  const receiver = { status: 204, connections: 0, requests: [] };
  const tls = { key: readFileSync(join(cwd, "key.pem")), cert: readFileSync(join(cwd, "cert.pem")) };
  const server = createServer(tls, async (request, response) => {
    receiver.requests.push({ headers: request.headers, body: await text(request) });
    response.writeHead(receiver.status).end();
  });
  server.on("connection", () => receiver.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return Object.assign(receiver, {
    url: `https://localhost:${server.address().port}/hook`,
    allowed: { PROMPTPACK_WEBHOOK_ALLOW: "127.0.0.1" },
    trusted: { NODE_EXTRA_CA_CERTS: join(cwd, "cert.pem") },
  });
}

async function serve(data, settings) {
  const server = await spawnHub(data, { PROMPTPACK_ADMIN_KEY: ADMIN_KEY, ...settings });
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

const untilDeliveries = (hub, id, expected) =>
  vi.waitFor(async () => expect((await hub.listDeliveries(id)).items).toMatchObject(expected), 20_000);

async function survivesKill(database) {
  const receiver = await startReceiver();
  const data = tempProject();
  const settings = { ...database, ...receiver.allowed, ...receiver.trusted };
  const doomed = await serve(data, settings);
  const hook = await doomed.hub.createWebhook({ namespace: "a", url: receiver.url, actions: ["environment.set"] });
  receiver.status = 500;
  await doomed.hub.setEnvironment("a", "first", {});
  await untilDeliveries(doomed.hub, hook.id, [{ status: "pending", outcome: "HTTP 500" }]);
  await doomed.stop("SIGKILL");

  receiver.status = 204;
  const servers = await Promise.all([serve(data, settings), serve(data, settings)]);
  for (let index = 0; index < 20; index++) await servers[index % 2].hub.setEnvironment("a", `e${index}`, {});
  await untilDeliveries(servers[0].hub, hook.id, Array(21).fill({ status: "delivered" }));
  const verifier = new Webhook(hook.secret);
  const heard = receiver.requests.map(({ body, headers }) => verifier.verify(body, headers).data.details.env);
  expect(heard.sort()).toEqual(["first", "first", ...Array.from({ length: 20 }, (_zero, n) => `e${n}`)].sort());
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(21);
}

test("on SQLite, a retry outlives kill -9, and two servers send each event once", () => survivesKill({}));

test.skipIf(!hasPostgres)("on PostgreSQL too", async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  await survivesKill({ PROMPTPACK_DATABASE_URL: postgres.url });
});

test.each([
  ["an address that the operator did not allow", "trusted", /private address/, 0],
  ["a certificate that it cannot check", "allowed", /self.signed certificate/, 1],
])("a server sends nothing to %s", async (_name, setting, outcome, connections) => {
  const receiver = await startReceiver();
  const { hub } = await serve(tempProject(), receiver[setting]);
  const { id } = await hub.createWebhook({ namespace: "a", url: receiver.url, actions: ["environment.set"] });
  await hub.setEnvironment("a", "e", {});
  await untilDeliveries(hub, id, [{ status: "pending", outcome: expect.stringMatching(outcome) }]);
  expect(receiver).toMatchObject({ connections, requests: [] });
});
