import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { HubClient, RemoteHub } from "../../src/client/index.js";
import { publishTogether } from "../../src/compiler/service.js";
import { openHub } from "../../src/hub/index.js";
import { loadPack } from "../../src/runtime/index.js";
import { hubInMemory } from "../support/hub-app.js";
import { publishText } from "../support/hub-server.js";
import { packOfFiles } from "../support/project.js";

let local: Awaited<ReturnType<typeof hubInMemory>>;
let count = 0;
beforeAll(async () => {
  local = await hubInMemory();
});
afterAll(() => local.hub.close());

const refusal = (status, message = /./) => expect.objectContaining({ status, message: expect.stringMatching(message) });

/** A namespace of its own, with a writer and an admin. */
async function team() {
  const namespace = `t${++count}`;
  const item = (name, text, more = {}) => ({ namespace, name, files: { [`${name}.md`]: text }, ...more });
  return {
    namespace,
    item,
    ref: `${namespace}/p`,
    writer: await local.as("ci", `${namespace}=write`),
    admin: await local.as("lead", `${namespace}=admin`),
  };
}

async function emptyHub() {
  const hub = await openHub({ databaseUrl: "sqlite::memory:" });
  onTestFinished(() => hub.close());
  return hub;
}

describe("the audit log", () => {
  test("has each change with its key, whatever author is claimed, and outlives a removal", async () => {
    const { namespace, ref, writer, admin } = await team();
    const version = await publishText(writer, ref, "Hi {{a}}.", { author: "admin" });
    await writer.setAlias(ref, "production", { author: "admin" });
    await writer.setAlias(ref, "production");
    await writer.setEnvironment(namespace, "prod", { a: "x", b: 1 });
    await writer.setEnvironment(namespace, "prod", { a: "y", b: 1 });
    await admin.setNamespace(namespace, { visibility: "public" });
    await writer.remove(ref, { all: true });

    const { items } = await admin.auditLog({ namespace });
    expect(items.map(({ action, key, author }) => [action, key.name, author]).reverse()).toEqual([
      ["key.create", "local", undefined],
      ["key.create", "local", undefined],
      ["version.publish", "ci", "admin"],
      ["alias.move", "ci", "admin"],
      ["environment.set", "ci", undefined],
      ["environment.set", "ci", undefined],
      ["namespace.set", "lead", undefined],
      ["alias.remove", "ci", undefined],
      ["version.remove", "ci", undefined],
    ]);
    expect(items[3].details).toEqual({ env: "prod", changed: { a: { from: "x", to: "y" } } });
    expect(items[0].details).toEqual({ version: "1.0.0", versionId: version.id, hash: version.hash });
    expect(version).toMatchObject({ author: "admin", keyName: "ci" });
    expect((await writer.aliasHistory(ref)).items[1]).toMatchObject({ author: "admin", keyName: "ci" });
    expect((await writer.auditLog({ ref, limit: 3 })).next).toBeDefined();
    expect((await admin.auditLog({ key: "lead" })).items).toEqual([items[2]]);
    expect((await admin.auditLog({ since: "2999-01-01" })).items).toEqual([]);
  });

  test("has each asset that is added, and each that goes with its version", async () => {
    const { ref, writer } = await team();
    const version = await publishText(writer, ref, "Hi.");
    const add = () => writer.addAsset(ref, { name: "notes.txt" }, Buffer.from("abc"));
    const { id, sha256 } = await add();
    await add();
    await writer.remove(ref, { all: true });
    const details = { version: "1.0.0", versionId: version.id, assetId: id, name: "notes.txt", size: 3, sha256 };
    expect((await writer.auditLog({ ref })).items.reverse()).toMatchObject([
      { action: "version.publish" },
      { action: "asset.add", key: { name: "ci" }, details },
      { action: "asset.remove", key: { name: "ci" }, details },
      { action: "version.remove" },
    ]);
  });

  test("has each version and move of a publish that is written in several batches", async () => {
    const { namespace, item, ref } = await team();
    const writer = await emptyHub();
    const others = Array.from({ length: 205 }, (_zero, index) => item(`n${index}`, '{{ import "tone@*" }}'));
    const prompts = [item("p", "One."), ...others, item("p", "Two."), item("p", "Three.")];
    const items = [item("tone", "Kind.", { kind: "fragment" }), ...prompts].map((one) => ({ ...one, alias: "live" }));
    const stale = items.with(-1, { ...items.at(-1), expect: "1.0.0" });
    await expect(writer.publishAll(stale)).rejects.toMatchObject({ status: 409, item: 208 });
    expect((await writer.auditLog({ namespace })).items).toEqual([]);

    await writer.publishAll(items);
    expect((await writer.auditLog({ namespace, limit: 1000 })).items).toHaveLength(2 * 209);
    expect((await writer.dependants(`${namespace}/tone`, { limit: 1000 })).items).toHaveLength(205);
    expect((await writer.aliasHistory(ref)).items.map(({ version }) => version)).toEqual(["1.0.2", "1.0.1", "1.0.0"]);
    expect(await writer.resolve(ref)).toMatchObject({ version: "1.0.2", aliases: ["live"] });
  });

  test("shows a key only what it could have done itself", async () => {
    for (const namespace of ["org", "org/a", "org-x", "orgs/a"]) await local.hub.setEnvironment(namespace, "e", {});
    await local.as("wide", "org/a=read", "other=read");
    await local.as("narrow", "org/a=read", "org/b=read");
    const seen = async (grant) =>
      (await (await local.as("viewer", grant)).auditLog()).items.map((one) => one.details.name ?? one.namespace);
    expect(await seen("org/*=write")).toEqual(["org/a", "org"]);
    expect(await seen("org/*=admin")).toEqual(["viewer", "viewer", "narrow", "org/a", "org"]);
    await expect(seen("*=read")).rejects.toEqual(refusal(403));
  });

  test("takes a key's id as the command prints it, and does not mistake a namespace for a name", async () => {
    const writer = await local.as("ci", "org/team=write");
    await publishText(writer, "org/team/p", "Hi.");
    const { items } = await writer.auditLog({ namespace: "org/team" });
    expect(items).toHaveLength(1);
    expect((await writer.auditLog({ key: items[0].key.id.slice(0, 8) })).items).toEqual(items);
    for (const hub of [writer, local.hub])
      await expect(hub.auditLog({ ref: "org/team" })).rejects.toEqual(refusal(422, /is a namespace/));
    await publishText(local.hub, "org/team", "A name too.");
    expect((await local.hub.auditLog({ ref: "org/team" })).items).toMatchObject([{ subject: "org/team" }]);
  });

  test("a second import keeps out the moves of an alias that it does not move", async () => {
    const { ref, writer } = await team();
    const target = await emptyHub();
    /** One record at a time, as pages may divide them anywhere. */
    async function copy() {
      const failed = [];
      for (const record of (await local.hub.exportRecords({ limit: 1000 })).items)
        failed.push(...(await target.importRecords([record])).failed);
      return failed.map(({ item }) => item).sort();
    }
    await publishText(writer, ref, "One.", { alias: "moved" });
    for (const alias of ["removed", "same"]) await writer.setAlias(ref, alias);
    expect(await copy()).toEqual([]);
    const before = await target.aliasHistory(ref);
    await publishText(writer, ref, "Two.", { alias: "moved" });
    await writer.removeAlias(ref, "removed");
    await writer.setAlias(ref, "new");

    expect(await copy()).toEqual([
      `A move of the alias ${ref}:moved`,
      `A move of the alias ${ref}:removed`,
      `The alias ${ref}:moved`,
    ]);
    expect((await target.aliasHistory(ref)).items).toEqual([
      expect.objectContaining({ alias: "new" }),
      ...before.items,
    ]);
    expect(await target.auditLog({ ref })).toEqual(await writer.auditLog({ ref }));
    const imports = await target.auditLog({ action: "hub.import", limit: 1000 });
    expect(imports.items.flatMap(({ details }) => details.added)).toContain(`The alias ${ref}:new`);
  });
});

describe("aliases", () => {
  test("only an admin changes what a protected alias gives", async () => {
    const { namespace, ref, writer, admin, item } = await team();
    await admin.setNamespace(namespace, { protectedAliases: ["production"] });
    await publishText(admin, ref, "Hi {{a}}.", { alias: "production" });
    await admin.setEnvironment(namespace, "prod", { a: "x" });
    await publishText(writer, ref, "Hello {{a}}.", { alias: "staging" });
    await writer.saveDraft(ref, item("p", "Draft {{a}}.", { namespace: undefined, name: undefined }));
    const log = await admin.auditLog();
    for (const attempt of [
      () => writer.setAlias(ref, "production"),
      () => writer.removeAlias(ref, "production"),
      () => writer.publish(item("p", "Ho {{a}}.", { alias: "production" })),
      () => writer.publish(item("q", "Q.", { label: "production" })),
      () => writer.publishDraft(ref, { alias: "production" }),
      () => writer.rollback(`${ref}:1.0.0`, { alias: "production" }),
      () => writer.remove(ref, { all: true }),
      () => writer.setEnvironment(namespace, "prod", { a: "y" }),
      () => writer.setEnvironment(namespace, "prod", null),
      () => writer.setEnvironment(namespace, "other", { a: "y" }),
    ])
      await expect(attempt(), `${attempt}`).rejects.toEqual(refusal(403, /protected/));
    await expect(writer.setNamespace(namespace, { protectedAliases: [] })).rejects.toEqual(refusal(403));
    expect(await admin.auditLog()).toEqual(log);
    expect(await writer.listDrafts()).toHaveLength(1);

    await writer.setEnvironment(namespace, "prod", { a: "x", unread: 1 });
    expect((await writer.render(`${ref}:production`, { env: "prod" })).prompt.systemPrompt).toBe("Hi x.");
    expect((await admin.setAlias(ref, "production")).version).toBe("1.0.1");
  });

  test("a label does not pass for an alias by the spelling of its accents", async () => {
    const { namespace, ref, writer, admin } = await team();
    const decomposed = (label) => ({ label: label.normalize("NFD") });
    await admin.setNamespace(namespace, { protectedAliases: ["produção"] });
    await expect(publishText(writer, ref, "One.", decomposed("produção"))).rejects.toEqual(refusal(403));
    await publishText(writer, ref, "One.", { alias: "été", ...decomposed("noël") });
    await expect(publishText(writer, ref, "Two.", decomposed("été"))).rejects.toEqual(refusal(409));
    await expect(writer.setAlias(ref, "noël")).rejects.toEqual(refusal(409));
  });

  test("a condition in the body of a route that reads its query is checked, and not ignored", async () => {
    const { namespace, ref, writer } = await team();
    const { secret } = await local.hub.createKey("curl", [{ namespace, level: "write" }]);
    const send = async (method, path, body) =>
      (await local.app.request(`/api/hub/${path}`, { method, body, headers: { "x-api-key": secret } })).status;
    await publishText(writer, ref, "One.", { alias: "live" });
    const { etag } = await writer.saveDraft(ref, { files: { "p.md": "Two." } });
    expect([
      await send("PUT", `aliases?ref=${ref}&alias=other`, '{"expect":"9.0.0"}'),
      await send("DELETE", `aliases?ref=${ref}&alias=live`, '{"expect":"9.0.0"}'),
      await send("DELETE", `draft?ref=${ref}`, '{"ifMatch":"old"}'),
      await send("PUT", `aliases?ref=${ref}&alias=live`, "{}"),
      await send("DELETE", `aliases?ref=${ref}&alias=live`, '{"expect":"1.0.0"}'),
      await send("DELETE", `draft?ref=${ref}`, JSON.stringify({ ifMatch: etag })),
    ]).toEqual([409, 409, 409, 200, 204, 204]);
  });

  test("a move may say what it replaces", async () => {
    const { ref, writer, item } = await team();
    await writer.publish(item("p", "One.", { alias: "live", expect: "none" }));
    await expect(writer.publish(item("p", "Two.", { alias: "live", expect: "none" }))).rejects.toEqual(
      refusal(409, /points at 1\.0\.0/),
    );
    await writer.publish(item("p", "Two."));
    await writer.publish(item("p", "Three."));
    const moves = ["1.0.1", "1.0.2"].map((to) => writer.setAlias(`${ref}:${to}`, "live", { expect: "1.0.0" }));
    expect((await Promise.allSettled(moves)).map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    await expect(writer.removeAlias(ref, "live", { expect: "1.0.0" })).rejects.toEqual(refusal(409));
    await expect(writer.setAlias(ref, "live", { expect: "" })).rejects.toEqual(refusal(422));
  });

  test("a move warns where callers may break", async () => {
    const { ref, writer, item } = await team();
    await writer.publish(item("p", "Hi.", { alias: "live" }));
    const moveTo = async (text) => {
      await writer.setAlias(`${ref}:1.0.0`, "live");
      await writer.publish(item("p", text));
      return writer.setAlias(ref, "live");
    };
    expect(await moveTo("Hello.")).not.toHaveProperty("warnings");
    expect(await moveTo("Hi {{name}}.")).toMatchObject({
      warnings: [expect.stringMatching(/breaking change.*"name"/)],
      aliasDiff: { bump: "major", diff: expect.stringContaining("+Hi {{name}}.") },
    });
    const warningsFor = async (text) => (await moveTo(text)).warnings.join("\n");
    expect(await warningsFor("Hi.\n#ECP-IF-ENV prod\nLive.\n#ECP-NOT-ENV\n")).toMatch(/must name an env/);
    expect(await warningsFor("---\ntemplate_format: jinja2\n---\n{{ range(3) | join }}")).toMatch(/"jinja2"/);
    expect(await warningsFor("{{#if (gte n 1)}}Hi.{{/if}}")).toMatch(/pack format 2/);
  });
});

describe("publishing several versions", () => {
  const project = ({ namespace, item }, tone, text = "{{> tone}}") => [
    item("tone", tone, { kind: "fragment", pinnedAs: `${namespace}/tone@0.0.0` }),
    item("p", text, { pins: { "tone@*": { tone: `${namespace}/tone@0.0.0` } }, alias: "live" }),
  ];

  test("a dry run gives each number and diff, and changes nothing", async () => {
    const space = await team();
    const { writer, ref } = space;
    await writer.publishAll(project(space, "Warm."));
    const stored = await local.hub.exportRecords({ limit: 1000 });
    const planned = await writer.publishAll(project(space, "Cold."), { dryRun: true });
    expect(await local.hub.exportRecords({ limit: 1000 })).toEqual(stored);
    expect(planned[1].diff).toMatchObject({
      from: { version: "1.0.0" },
      to: { version: "1.0.1" },
      bump: "patch",
      changes: [{ diff: expect.stringContaining("+Cold.") }],
    });
    await expect(writer.publishAll(project(space, "Cold."), { dryRun: "true" })).rejects.toEqual(refusal(422));

    const [fragment, prompt] = project(space, "Cold.");
    const done = await writer.publishAll([prompt], { staged: [(await writer.stage([fragment])).id] });
    expect(done.map(({ version }) => version.hash)).toEqual(planned.map(({ version }) => version.hash));
    expect((await writer.render(`${ref}:live`)).prompt.systemPrompt).toBe("Cold.");
  });

  test("a hub of the first release gets them one at a time, and never a dry run", async () => {
    const space = await team();
    const { secret } = await local.hub.createKey("k", [{ namespace: space.namespace, level: "write" }]);
    const { hub } = new HubClient({
      url: "http://hub.test",
      apiKey: secret,
      fetch: async (url, init) => local.app.request(url.replace("/hub/publish", "/hub/absent"), init),
    });
    await expect(publishTogether(hub, project(space, "Warm."), { dryRun: true })).rejects.toThrow("no dry run");
    const [, prompt] = await publishTogether(hub, project(space, "Warm."));
    expect(prompt).toMatchObject({ created: true, version: { imports: [{ version: "1.0.0" }] } });
  });

  test.each([
    ["does not compile", { files: { "p.md": "{{#if}}" } }],
    ["breaks callers under a patch", { files: { "p.md": "{{> tone}} {{more}}" }, bump: "patch" }],
    ["expects another version", { expect: "9.0.0" }],
  ])("nothing is published if the last item %s", async (_fault, change) => {
    const space = await team();
    await space.writer.publishAll(project(space, "Warm."));
    const log = await space.writer.auditLog();
    const [fragment, prompt] = project(space, "Cold.");
    for (const dryRun of [true, false])
      await expect(space.writer.publishAll([fragment, { ...prompt, ...change }], { dryRun })).rejects.toMatchObject({
        item: 1,
      });
    expect(
      (await space.writer.listVersions()).items.filter(({ namespace }) => namespace === space.namespace),
    ).toHaveLength(2);
    expect(await space.writer.auditLog()).toEqual(log);
  });
});

test("a draft that is behind is refused until it is merged or confirmed", async () => {
  const { ref, writer } = await team();
  const save = (text, base?) => writer.saveDraft(ref, { files: { "p.md": text }, base });
  await publishText(writer, ref, "One.");
  expect(await save("Edit.")).toMatchObject({ base: "1.0.0" });
  await publishText(writer, ref, "One.", { always: true });
  expect(await writer.getDraft(ref)).not.toHaveProperty("behind");
  await publishText(writer, ref, "Fix.");
  expect(await save("Edit more.")).toMatchObject({ base: "1.0.0", behind: "1.0.2" });
  for (const options of [{}, { dryRun: true }, { supersede: "1.0.1" }])
    await expect(writer.publishDraft(ref, options)).rejects.toEqual(refusal(409, /1\.0\.2 was published since/));

  expect((await writer.publishDraft(ref, { supersede: "1.0.2", dryRun: true })).diff.diff).toContain("-Fix.");
  await save("Fix. Edit.", "1.0.2");
  expect((await writer.publishDraft(ref)).version.version).toBe("1.0.3");
  await save("Old.", "1.0.0");
  await writer.publishDraft(ref, { supersede: "1.0.3" });
  expect((await writer.auditLog({ ref })).items[0].details).toMatchObject({ draftSupersedes: "1.0.3" });
  expect(await writer.listDrafts()).toEqual([]);
});

test("a key expires, and shows its last use", async () => {
  const grants = [{ namespace: "a", level: "read" }];
  for (const expiresAt of ["2001-01-01", "2999-02-30", "2999-01-01T00:00", "soon"])
    await expect(local.hub.createKey("k", grants, { expiresAt })).rejects.toEqual(refusal(422));
  const { id, secret } = await local.hub.createKey("k", grants, { expiresAt: "2999-01-01T01:00:00+01:00" });
  const listed = async () => (await local.hub.listKeys()).find((key) => key.id === id);
  expect(await listed()).not.toHaveProperty("lastUsedAt");
  await local.withKey(secret).whoami();
  await expect.poll(listed).toMatchObject({ expiresAt: "2999-01-01T00:00:00.000Z", lastUsedAt: expect.any(String) });

  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2999-01-01") });
  onTestFinished(() => vi.useRealTimers());
  await expect(local.withKey(secret).whoami()).rejects.toEqual(refusal(401, /expired/));
});

test("no key lasts for ever by mistake, and no dry run is a real one", async () => {
  const { namespace, item, admin } = await team();
  const grants = [{ namespace, level: "read" }];
  await expect(admin.createKey("blank", grants, { expiresAt: "" })).rejects.toEqual(refusal(422));
  await expect(admin.publishAll([item("p", "Hi.")], { dryRun: "" })).rejects.toEqual(refusal(422));

  const { secret } = await local.hub.createKey("lead", [{ namespace, level: "admin" }]);
  const withoutExpiry = (bytes) => JSON.stringify({ ...JSON.parse(Buffer.from(bytes)), expiresAt: undefined });
  const firstRelease = new RemoteHub({
    url: "http://hub.test",
    apiKey: secret,
    fetch: async (url, init) => local.app.request(url, { ...init, body: init.body && withoutExpiry(init.body) }),
  });
  await expect(firstRelease.createKey("brief", grants, { expiresAt: "2999-01-01" })).rejects.toThrow(/cannot expire/);
  expect((await admin.listKeys()).find(({ name }) => name === "brief").revokedAt).toBeDefined();
});

describe("rate limits", () => {
  async function limited(options) {
    const server = await hubInMemory(options);
    onTestFinished(() => server.hub.close());
    const statusOf = async (key, remoteAddress = "192.0.2.1") => {
      const bindings = { incoming: { socket: { remoteAddress } } };
      const { status, headers } = await server.app.request(
        "/api/hub/whoami",
        { headers: { "x-api-key": key } },
        bindings,
      );
      expect(headers.has("retry-after")).toBe(status === 429);
      return status;
    };
    const newKey = async () => (await server.hub.createKey("k", [{ namespace: "*", level: "read" }])).secret;
    return { statusOf, newKey, hub: server.hub };
  }

  test("each key has its own, which ends with the minute", async () => {
    const { statusOf, newKey } = await limited({ rateLimit: 2 });
    const [busy, quiet] = [await newKey(), await newKey()];
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => vi.useRealTimers());
    for (const status of [200, 200, 429]) expect(await statusOf(busy)).toBe(status);
    expect(await statusOf(quiet)).toBe(200);
    vi.advanceTimersByTime(60_000);
    expect(await statusOf(busy)).toBe(200);
  });

  test("failed sign-ins stop a guesser, and lock out no sound key", async () => {
    const { statusOf, newKey, hub } = await limited({ signInLimit: 2 });
    await hub.ensureAdminKey("weak");
    for (const status of [401, 401, 429]) expect(await statusOf("guess")).toBe(status);
    expect(await statusOf("x".repeat(47))).toBe(429);
    expect(await statusOf("weak")).toBe(429);
    expect(await statusOf(await newKey())).toBe(200);
    expect(await statusOf("weak", "192.0.2.2")).toBe(200);
    expect(await statusOf("weak")).toBe(200);
  });
});

test("a client of the first release gets a rejecting validator in the form that it enforces", async () => {
  const { namespace, writer, item } = await team();
  const text = "---\nvalidators: [{ type: banned_words, params: { words: [x] } }]\n---\nHi.";
  await writer.publish(item("p", text));
  await writer.publish({ namespace, name: "whole", pack: await packOfFiles({ "prompts/p.md": text }) });
  const { secret } = await local.hub.createKey("k", [{ namespace, level: "read" }]);
  for (const name of ["p", "p&env=prod", "whole"]) {
    const answer = await local.app.request(`/api/hub/pack?ref=${namespace}/${name}`, {
      headers: { "x-api-key": secret },
    });
    const { version, pack } = await answer.json();
    expect([pack.metadata["x-promptpack"].format, pack.prompts.p.validators[0].fail_on_violation]).toEqual([1, true]);
    await loadPack(pack, { integrity: name === "whole" ? version.hash : true });
  }
  expect((await writer.pull(`${namespace}/whole`)).pack.metadata["x-promptpack"].format).toBe(2);
  await writer.publish(item("later", `${text} {{#if (gte n 1)}}More.{{/if}}`));
  expect((await writer.pull(`${namespace}/later`, { format: 1 })).pack.metadata["x-promptpack"].format).toBe(2);
});
