import { createHash } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { publishText, startHub, type TestHub } from "../support/hub-server.js";

let server: TestHub;
beforeAll(async () => {
  server = await startHub();
});
afterAll(() => server.stop());

const get = (path) => server.call("GET", `/api/v1${path}`);
const post = (path, body) => server.call("POST", `/api/v1${path}`, { body });
const register = (name, spec, rest = {}) => post("/prompts/register", { namespace: "team", name, spec, ...rest });
const hello = { kind: "string", template: "Hello {name}" };

test("a version has promptdb's shape, with every default filled", async () => {
  const spec = { ...hello, few_shot: null, metadata: { user_version: "2026.04.01.1", title: null } };
  const { json } = await register("hello", spec, { created_by: "support", alias: "production" });
  const id = json.version_id;
  expect(json).toEqual({
    version_id: expect.stringMatching(/^[\da-f-]{36}$/),
    namespace: "team",
    name: "hello",
    revision: 1,
    user_version: "2026.04.01.1",
    spec: {
      ...hello,
      template_format: "f-string",
      messages: [],
      input_variables: [],
      optional_variables: [],
      partial_variables: {},
      few_shot: null,
      metadata: {
        title: null,
        description: null,
        tags: [],
        owners: [],
        labels: {},
        source_path: null,
        user_version: "2026.04.01.1",
      },
      declared_variables: ["name"],
    },
    created_by: "support",
    created_at: expect.stringMatching(/^[\d-]{10}T[\d:]{8}$/),
    aliases: ["production"],
    assets: [],
    ref: { namespace: "team", name: "hello", selector: id, resource_id: "team/hello", full_name: `team/hello:${id}` },
  });
  for (const selector of [id, "rev:1", "production", "2026.04.01.1", "latest", ""])
    expect((await get(`/prompts/team/hello/resolve?selector=${selector}`)).json).toEqual(json);
  const rendered = await post("/prompts/team/hello/render", { variables: { name: "<you>" } });
  expect(rendered.json).toEqual({ ref: json.ref, version: json, text: "Hello <you>", messages: [] });
  expect((await register("copy", json.spec)).json.spec).toEqual(json.spec);
  expect((await register("hello", spec)).status).toBe(409);
});

test("each registration adds a version, and latest never goes stale", async () => {
  await register("again", hello, { alias: "latest" });
  await register("again", hello, { alias: "staging" });
  await register("again", hello, { alias: null });
  expect((await get("/prompts/team/again/resolve")).json.revision).toBe(3);
  const revisions = (await get("/versions")).json
    .filter(({ name }) => name === "again")
    .map(({ revision }) => revision);
  expect(revisions).toEqual([3, 2, 1]);
});

test("a chat keeps its roles, and a placeholder's messages pass untouched", async () => {
  await register("chat", {
    kind: "chat",
    messages: [
      { role: "system", template: "Be {tone}." },
      { variable_name: "history", optional: true },
      { role: "generic", name: "critic", template: "Hm.", additional_kwargs: { a: null } },
      { role: "human", template: "{q}" },
    ],
    partial_variables: { tone: "kind" },
    few_shot: { examples: [{ a: "Yes" }], chat_messages: [{ role: "ai", template: "{a}" }], insert_at: 2 },
  });
  const history = [{ role: "user", content: "{q}" }, ["ai", "pair"]];
  const { json } = await post("/prompts/team/chat/render", { variables: { q: "Why?", history } });
  const message = (role, content, name = null, additional_kwargs = {}) => ({ role, content, name, additional_kwargs });
  expect(json.text).toBeNull();
  expect(json.messages).toEqual([
    message("system", "Be kind."),
    history[0],
    message("ai", "Yes"),
    history[1],
    message("generic", "Hm.", "critic", { a: null }),
    message("human", "Why?"),
  ]);
  expect(json.version.spec.declared_variables).toEqual(["history", "q", "tone"]);
});

test("mistakes are 422s in promptdb's shape, and store nothing", async () => {
  const faults = async (request) => {
    const { status, json } = await request;
    expect(status).toBe(422);
    return json.detail.map(({ type, loc }) => `${type} ${loc.join(".")}`);
  };
  expect(await faults(post("/prompts/register", { name: 1, spec: hello, extra: 1 }))).toEqual([
    "missing body.namespace",
    "string_type body.name",
    "extra_forbidden body.extra",
  ]);
  expect(await faults(register("bad", { kind: "chat", messages: [{ role: "user", template: "" }] }))).toEqual([
    "enum body.spec.messages.0.role",
  ]);
  expect(await faults(register("bad", { kind: "string", template: "{open" }))).toEqual([
    expect.stringMatching(/ body.spec$/),
  ]);
  await faults(register("..", hello));
  expect(await get("/prompts/team/bad/resolve")).toMatchObject({ status: 404, json: { detail: expect.any(String) } });
  await register("needy", hello);
  expect(await faults(post("/prompts/team/needy/render", {}))).toEqual(["value_error body.variables.name"]);
});

test("an alias moves only to a version of its own prompt", async () => {
  const own = (await register("mine", hello)).json.version_id;
  const foreign = (await register("theirs", hello)).json.version_id;
  const move = (version_id) => post("/prompts/team/mine/aliases/live", { alias: "ignored", version_id });
  expect((await move(own)).json.aliases).toEqual(["live"]);
  expect([(await move(foreign)).status, (await move("")).status]).toEqual([404, 422]);
  expect((await get("/prompts/team/mine/resolve?selector=live")).json.version_id).toBe(own);
});

test("exporting again gives the same asset, and never spoils an earlier one", async () => {
  const { json: version } = await register("bundle", hello);
  const { json: asset } = await get("/exports/team/bundle/latest");
  const metadata_json = { namespace: "team", name: "bundle", revision: "1" };
  expect(asset).toMatchObject({ kind: "export_bundle", content_type: "application/json", metadata_json });
  expect((await get("/exports/team/bundle/rev:1")).json).toEqual(asset);
  expect((await get("/prompts/team/bundle/assets")).json).toEqual([asset]);
  await server.hub.setAlias("team/bundle", "live");
  expect((await get("/exports/team/bundle/live")).json.checksum_sha256).not.toBe(asset.checksum_sha256);
  const { data } = await server.hub.readAsset("team/bundle", asset.asset_id);
  expect(Buffer.from(data).toString()).toBe(JSON.stringify(version, null, 2));
  expect(createHash("sha256").update(data).digest("hex")).toBe(asset.checksum_sha256);
});

test.each(["acme%2Fsupport", "acme/support"])("the namespace %s resolves", async (namespace) => {
  const { json } = await register("né 1", hello, { namespace: "acme/support" });
  expect((await get(`/prompts/${namespace}/né 1/resolve`)).json).toEqual(json);
  expect((await post(`/prompts/${namespace}/né 1/render`, { variables: { name: "A" } })).json.text).toBe("Hello A");
  expect((await get(`/exports/${namespace}/né 1/latest`)).json.version_id).toBe(json.version_id);
});

test("prompts, fragments and packs from elsewhere get a spec", async () => {
  await publishText(server.hub, "team/tone", "Be kind to {{who}}.", { kind: "fragment" });
  await publishText(server.hub, "team/ours", '{{ import "tone@*" }}\n{{role "user"}}\n{{q}}');
  await server.hub.publish({ namespace: "team", name: "all", pack: (await server.hub.pull("team/ours")).pack });
  expect((await get("/prompts/team/tone/resolve")).json.spec).toMatchObject({
    kind: "string",
    template: "Be kind to {{who}}.",
  });
  for (const name of ["ours", "all"]) {
    const { json } = await post(`/prompts/team/${name}/render`, { variables: { who: "all", q: "Why?" } });
    expect(json.messages).toMatchObject([
      { role: "system", content: "Be kind to all." },
      { role: "human", content: "Why?" },
    ]);
    expect(json.version.spec).toMatchObject({
      kind: "chat",
      messages: [{ template: "Be kind to {{who}}." }, { role: "human", template: "{{q}}" }],
      declared_variables: ["q", "who"],
    });
  }
});

test("a long list comes whole, or by pages", async () => {
  for (let round = 0; round < 205; round++) await register("many", hello);
  const { json: whole } = await get("/versions");
  expect(whole.filter(({ name }) => name === "many")).toHaveLength(205);
  const first = await get("/versions?limit=200");
  const second = await get(`/versions${/<(.*)>/.exec(first.headers.get("link"))[1]}`);
  expect([...first.json, ...second.json]).toEqual(whole);
});

test("the files that a template includes come with its spec", async () => {
  const files = { "mail.j2": '{% if a %}{% include "_sign.j2" %}{% endif %}', "_sign.j2": "Yours\n" };
  await server.hub.publish({ namespace: "team", name: "mail", files });
  const { spec } = (await get("/prompts/team/mail/resolve")).json;
  expect(spec.template).toContain('include "_sign.j2"');
  expect(spec.metadata.labels).toEqual({ "file:_sign.j2": "Yours\n" });
});
