import { createHash } from "node:crypto";
import { Ajv2020 } from "ajv/dist/2020.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ENDPOINTS } from "../../src/client/endpoints.js";
import { hubRoutes } from "../../src/hub/http/routes/index.js";
import { hasS3, startS3 } from "../support/backends.js";
import { ADMIN_KEY, publishText, startHub, type TestHub } from "../support/hub-server.js";

const namespace = "acme/vault";
const ref = `${namespace}/launch`;
const inPath = { namespace, name: "launch" };
const files = { "launch.md": "Classified." };
const upload = { name: "big.bin", size: 2, sha256: createHash("sha256").update("hi").digest("hex") };
const grants = [{ namespace, level: "read" }];
const ROUTES = hubRoutes().filter(({ id }) => hasS3 || !id.endsWith("Upload"));

/** Each kind of key, and its rank in the namespace. */
const RANKS = { none: -1, unknown: -1, revoked: -1, outsider: 0, read: 1, write: 2, admin: 3, root: 4 };
const NEEDED = { key: 0, read: 1, write: 2, admin: 3, root: 4 };

let server: TestHub;
let storage: Awaited<ReturnType<typeof startS3>>;
let hub: TestHub["hub"];
let keys: Record<string, string>;
let version: { id: string };
let asset: { id: string };
let document: { paths: object; components: object };
let count = 0;

beforeAll(async () => {
  storage = hasS3 ? await startS3() : undefined;
  server = await startHub({ webhookAllow: ["127.0.0.1"], s3: storage?.s3 });
  hub = server.hub;
  await publishText(hub, `${namespace}/tone`, "Classified tone.", { kind: "fragment" });
  version = await publishText(hub, ref, 'Classified. {{ import "tone@*" }}', { alias: "production" });
  asset = await hub.addAsset(ref, { name: "notes.txt" }, Buffer.from("Classified."));
  await hub.setEnvironment(namespace, "prod", { word: "Classified" });
  const make = (name, level, where = namespace) => hub.createKey(name, [{ namespace: where, level }]);
  const revoked = await make("revoked", "admin", "*");
  await hub.revokeKey(revoked.id);
  keys = { none: "", unknown: "no-such-key", revoked: revoked.secret, root: ADMIN_KEY };
  for (const level of ["read", "write", "admin"]) keys[level] = (await make(level, level)).secret;
  keys.outsider = (await make("outsider", "admin", "other")).secret;
  document = (await server.call("GET", "/openapi.json")).json;
}, 60_000);
afterAll(async () => {
  await server?.stop();
  await storage?.stop();
});

async function withDraft(body?) {
  const name = `draft${count++}`;
  await hub.saveDraft(`${namespace}/${name}`, { files: { [`${name}.md`]: "Classified draft." } });
  return { params: { ref: `${namespace}/${name}` }, body };
}

/** It leads to this test's own server, and waits for an action that no request here causes. */
const webhook = () => ({ namespace, url: `${server.url}/health`, actions: ["hub.import"] });

/** For each route, a request that succeeds with enough rights. A route without one fails the table. */
const REQUESTS = {
  publish: () => ({ body: { namespace, name: "other", files: { "other.md": `Text ${count++}.` } } }),
  publishAll: () => ({ body: { items: [REQUESTS.publish().body] } }),
  stage: () => REQUESTS.publishAll(),
  createWebhook: () => ({ body: webhook() }),
  listWebhooks: () => ({}),
  removeWebhook: async () => ({ params: { id: (await hub.createWebhook(webhook())).id } }),
  listDeliveries: async () => ({ params: { id: (await hub.createWebhook(webhook())).id } }),
  auditLog: () => ({ params: { ref } }),
  resolve: () => ({ params: { ref } }),
  pull: () => ({ params: { ref, env: "prod" } }),
  content: () => ({ params: { ref } }),
  render: () => ({ params: { ref }, body: { state: { vars: {} } } }),
  search: () => ({ params: { text: "classified" } }),
  listVersions: () => ({ params: { ref } }),
  diff: () => ({ params: { ref, from: "rev:1" } }),
  rollback: async () => {
    const name = `${namespace}/back${count++}`;
    for (const text of ["One.", "Two."]) await publishText(hub, name, text);
    return { params: { ref: `${name}:rev:1` }, body: {} };
  },
  remove: async () => ({
    params: { ref: `${namespace}/${(await publishText(hub, `${namespace}/x${count++}`, "X")).name}`, all: "true" },
  }),
  dependants: () => ({ params: { ref: `${namespace}/tone` } }),
  lock: () => ({ body: { namespaces: [namespace], references: ["tone@*"] } }),
  setAlias: () => ({ params: { ref, alias: "staging" } }),
  removeAlias: () => hub.setAlias(ref, "old").then(() => ({ params: { ref, alias: "old" } })),
  aliasHistory: () => ({ params: { ref } }),
  listDrafts: () => withDraft().then(() => ({ params: { namespace } })),
  getDraft: () => withDraft(),
  saveDraft: () => ({ params: { ref }, body: { files } }),
  removeDraft: () => withDraft(),
  previewDraft: () => withDraft({}),
  publishDraft: () => withDraft({}),
  addAsset: () => ({ params: { ref, name: "a.txt", metadata: '{"a":"b"}' }, body: "text" }),
  readAsset: () => ({ params: { ref, id: asset.id } }),
  downloadAsset: () => ({ params: { ref, id: asset.id } }),
  startUpload: () => ({ params: { ref }, body: upload }),
  finishUpload: async () => {
    const { id, url } = await hub.startUpload(ref, { ...upload, name: `up${count++}` });
    await fetch(url, { method: "PUT", body: "hi" });
    return { params: { ref, id } };
  },
  listNamespaces: () => ({}),
  setNamespace: () => ({ params: { namespace }, body: { description: "Classified." } }),
  listEnvironments: () => ({ params: { namespace } }),
  setEnvironment: () => ({ params: { namespace, env: "dev" }, body: { vars: { a: 1 } } }),
  whoami: () => ({}),
  createKey: () => ({ body: { name: "new", grants } }),
  listKeys: () => ({}),
  revokeKey: async () => ({ params: { id: (await hub.createKey("spare", grants)).id } }),
  // One page, since a cursor names its own snapshot and so differs each time.
  exportRecords: () => ({ params: { limit: "1000" } }),
  streamRecords: () => ({}),
  importRecords: () => ({ body: { records: [] } }),
  importPromptdb: () => ({ body: { versions: [] } }),
  promptdbRegister: () => ({ body: { namespace, name: "old", spec: { kind: "string", template: "Classified" } } }),
  promptdbAlias: () => ({ params: { ...inPath, alias: "beta" }, body: { alias: "beta", version_id: version.id } }),
  promptdbResolve: () => ({ params: inPath }),
  promptdbRender: () => ({ params: inPath, body: {} }),
  promptdbAssets: () => ({ params: inPath }),
  promptdbVersions: () => ({}),
  promptdbExport: () => ({ params: { ...inPath, selector: "latest" } }),
  elacityContent: () => ({ params: { registryRef: namespace, promptName: "launch" } }),
};

function send(route, { params = {}, body }, key = ADMIN_KEY, headers = {}) {
  const query = new URLSearchParams(params);
  const path = route.path.replace(/\{(\w+)\}/g, (_match, name) => {
    query.delete(name);
    return encodeURIComponent(params[name]);
  });
  return server.call(route.method, `${path}?${query}`, { key, body, headers });
}

function expectDocumented(route, { status, json }) {
  const { responses } = document.paths[route.path][route.method.toLowerCase()];
  const schema = responses[status < 400 ? status : "4XX"].content?.["application/json"]?.schema;
  if (!schema) return;
  const validate = new Ajv2020({ strict: false, validateSchema: false }).compile({
    ...schema,
    components: document.components,
  });
  expect(validate(json) || validate.errors).toBe(true);
}

test("each method of the interface has a route", () => {
  expect(hubRoutes().map(({ id }) => id)).toEqual(expect.arrayContaining(Object.keys(ENDPOINTS)));
});

test.each(ROUTES)("$method $path needs $needs", async (route) => {
  const statuses = {};
  const expected = {};
  let request: object | undefined;
  for (const [kind, rank] of Object.entries(RANKS)) {
    // A refused request changes nothing, so it serves again.
    request ??= await REQUESTS[route.id]();
    const answer = await send(route, request, keys[kind]);
    if (answer.status < 300) request = undefined;
    statuses[kind] = answer.status;
    // The outsider is an admin too, of keys that have nothing to do with this namespace.
    const isAllowed =
      rank >= NEEDED[route.needs] || (["listKeys", "listWebhooks"].includes(route.id) && kind === "outsider");
    const refusals = rank === 0 || route.id === "revokeKey" ? [403, 404] : [403];
    expected[kind] = rank < 0 ? 401 : isAllowed ? (route.result ? 200 : 204) : expect.toBeOneOf(refusals);
    if (rank <= 0) expect(answer.text).not.toMatch(answer.status === 200 ? /Classified|vault/ : /Classified/);
    if (kind === "root" || kind === "outsider") expectDocumented(route, answer);
  }
  expect(statuses).toEqual(expected);
});

test.each(ROUTES.filter(({ method, result }) => method === "GET" && result !== "lines"))(
  "$path answers 304, but not to a stranger",
  async (route) => {
    const request = await REQUESTS[route.id]();
    const headers = { "if-none-match": `"other", W/${(await send(route, request)).headers.get("etag")}` };
    expect(await send(route, request, ADMIN_KEY, headers)).toMatchObject({ status: 304, text: "" });
    expect((await send(route, request, keys.revoked, headers)).status).toBe(401);
  },
);

test("to an outsider, a private namespace and an absent one look the same", async () => {
  for (const route of ROUTES.filter(({ needs }) => ["read", "write", "admin"].includes(needs))) {
    const request = await REQUESTS[route.id]();
    const absent = JSON.parse(JSON.stringify(request).replaceAll("vault", "ghost"));
    const [real, other] = [await send(route, request, keys.outsider), await send(route, absent, keys.outsider)];
    expect([route.id, real.status, real.text.replaceAll("vault", "ghost")]).toEqual([
      route.id,
      other.status,
      other.text,
    ]);
  }
});

const BAD_TEXTS = ["", "a\0b", "../../x", "%", "x".repeat(3000)];
const BAD_VALUES = [null, -1.5, "a\0\ud800", [null], { a: [null] }];

test.each(ROUTES)("no bad input to $method $path is a 500", async (route) => {
  const { params = {}, body } = await REQUESTS[route.id]();
  const requests = [];
  for (const name of Object.keys({ ...params, ...route.query?.properties }))
    for (const text of BAD_TEXTS) requests.push({ params: { ...params, [name]: text }, body });
  for (const name of Object.keys(route.body?.properties ?? {}))
    for (const value of BAD_VALUES) requests.push({ params, body: { ...body, [name]: value } });
  if (route.body)
    for (const text of [
      "",
      "{",
      "[]",
      "null",
      "{}",
      `{"a":${"[".repeat(9999)}${"]".repeat(9999)}}`,
      Uint8Array.of(255),
    ])
      requests.push({ params, body: text });
  server.logs.length = 0;
  const failed = [];
  for (const request of requests) if ((await send(route, request)).status >= 500) failed.push(request);
  expect([...failed, ...server.logs.filter(({ level }) => level === "error").slice(0, 1)]).toEqual([]);
});
