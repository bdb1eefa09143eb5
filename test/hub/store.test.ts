import { createHash } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Hub, openHub } from "../../src/hub/hub.js";
import { loadPack } from "../../src/runtime/index.js";
import { hasPostgres, hasS3, startPostgres, startS3 } from "../support/backends.js";
import { packOf, packOfFiles, tempProject } from "../support/project.js";

let postgres: Awaited<ReturnType<typeof startPostgres>>;
/** It takes long to start, and so does that while the other tests run. */
let seaweed: ReturnType<typeof startS3> | undefined;
beforeAll(async () => {
  if (hasS3) seaweed = startS3();
  if (hasPostgres) postgres = await startPostgres();
}, 60_000);
afterAll(() => Promise.all([postgres?.stop(), seaweed?.then(({ stop }) => stop())]));

const status = (code, message = /./) =>
  expect.objectContaining({ status: code, message: expect.stringMatching(message) });
const sha256 = (data) => createHash("sha256").update(data).digest("hex");
const versioned = (version, text) => `---\nversion: ${version}\n---\n${text}`;

async function opened(options) {
  const hub = await openHub({ data: tempProject(), ...options });
  onTestFinished(() => hub.close());
  return hub;
}

describe.each(hasPostgres ? ["SQLite", "PostgreSQL"] : ["SQLite"])("on %s", (backend) => {
  const settings = async () =>
    backend === "SQLite" ? { databaseUrl: "sqlite:///:memory:" } : { databaseUrl: await postgres.newDatabase() };
  let hub: Hub;
  let count = 0;
  beforeAll(async () => {
    hub = await openHub({ ...(await settings()), timeLimitMs: 4000 });
  });
  afterAll(() => hub.close());

  /** A namespace of its own for each test, so that they share one hub. */
  function space(api = hub, namespace = `t${++count}/main`) {
    const put = (kind) => (name, text, options) =>
      api.publish({
        namespace,
        name,
        kind,
        files: typeof text === "string" ? { [`${name}.md`]: text } : text,
        ...options,
      });
    const text = async (ref, input) => (await api.render(`${namespace}/${ref}`, input)).prompt.systemPrompt;
    return { namespace, at: (ref) => `${namespace}/${ref}`, prompt: put("prompt"), fragment: put("fragment"), text };
  }
  const keyed = async (...grants) =>
    hub.authenticate(
      (
        await hub.createKey(
          "test",
          grants.map(([namespace, level]) => ({ namespace, level })),
        )
      ).secret,
    );

  test("versions are graded, and what is unchanged is skipped", async () => {
    const { prompt, at } = space();
    const steps = [
      ["Hi."],
      ["Hi."],
      ["Hello."],
      ["Hello.{{#if vip}}!{{/if}}"],
      ["Hello {{who}}."],
      ["Hey {{who}}.", { bump: "minor" }],
      [versioned("5.0", "Hey {{who}}.")],
      [versioned("5.0", "Ho {{who}}.")],
    ];
    const results = [];
    for (const [text, options] of steps) results.push(await prompt("p", text, options));
    expect(results.map(({ created, version }) => (created ? version.version : "same"))).toEqual([
      "1.0.0",
      "same",
      "1.0.1",
      "1.1.0",
      "2.0.0",
      "2.1.0",
      "5.0.0",
      "5.0.1",
    ]);
    const { pack } = await hub.pull(at("p:^2"));
    expect((await loadPack(pack, { integrity: true })).loadWithVars("p", { who: "you" })).toMatchObject({
      version: "2.1.0",
      systemPrompt: "Hey you.",
    });
  });

  test("a breaking change under too small a bump is refused, in any environment", async () => {
    const { prompt, at } = space();
    await prompt("p", "Hi.");
    await expect(prompt("p", "Hi {{who}}.", { bump: "minor" })).rejects.toEqual(
      status(409, /2\.0\.0 or higher.*"who"/),
    );
    await expect(prompt("p", versioned("1.0.1", "Hi.\n#ECP-IF-ENV prod\n{{who}}\n#ECP-NOT-ENV"))).rejects.toEqual(
      status(409, /"who"/),
    );
    await expect(prompt("p", "Ho.", { version: "1.0.0" })).rejects.toEqual(status(409, /never changes/));
    expect((await hub.listVersions(at("p"))).items).toHaveLength(1);
  });

  test("nothing invalid is stored, and a name has one kind", async () => {
    const { prompt, fragment, at, namespace } = space();
    await expect(prompt("p", "#ECP-IF-ENV prod\n{{> gone}}\n#ECP-NOT-ENV\nx")).rejects.toMatchObject({
      status: 422,
      diagnostics: [{ code: "import-missing", file: "p.md", line: 2 }],
    });
    await expect(hub.publish({ namespace, name: "p", pack: { prompts: {} } })).rejects.toEqual(status(422));
    await expect(hub.resolve(at("p"))).rejects.toEqual(status(404));
    await fragment("p", "F");
    await expect(prompt("p", "P")).rejects.toEqual(status(409, /is a fragment/));
  });

  test("each kind of selector resolves, and aliases keep their history", async () => {
    const { prompt, at } = space();
    const { version: first } = await prompt("p", "One.", { label: "spring", alias: "prod", author: "care" });
    await prompt("p", "Two.");
    for (const selector of [first.id, "rev:1", "prod", "spring", "1.0.0", "v1.0.0", "<1.0.1"])
      expect((await hub.resolve(at(`p:${selector}`))).id).toBe(first.id);
    expect((await hub.resolve(at("p:latest"))).revision).toBe(2);
    await hub.setAlias(at("p:rev:2"), "prod");
    expect((await hub.resolve(at("p:prod"))).aliases).toEqual(["prod"]);
    await expect(hub.setAlias(at("p:9.9.9"), "prod")).rejects.toEqual(status(404));
    await expect(hub.setAlias(at("p"), "spring")).rejects.toEqual(status(409, /label/));
    await hub.removeAlias(at("p"), "prod");
    expect((await hub.aliasHistory(at("p"))).items.map(({ version, author }) => [version, author])).toEqual([
      [undefined, "local"],
      ["1.0.1", "local"],
      ["1.0.0", "care"],
    ]);
  });

  test("imports are pinned, each fragment keeps its own pins, and a rollback keeps the old ones", async () => {
    const [shared, { prompt, fragment, text, at, namespace }] = [space(), space()];
    await hub.setNamespace(namespace, { uses: [shared.namespace] });
    await shared.fragment("tone", "calm");
    await fragment("policies.intro", 'Be {{import "tone@^1"}}.');
    await shared.fragment("tone", "warm");
    const source = '{{> policies/intro}} Be {{import "tone@^1"}}.';
    await prompt("p", source);
    expect((await prompt("p", source)).created).toBe(false);
    await shared.fragment("tone", "brief");
    expect(await text("p")).toBe("Be calm. Be warm.");
    expect(
      (await prompt("p", source)).version.imports.map(({ reference, version }) => `${reference}=${version}`),
    ).toEqual(["policies/intro@*=1.0.0", "tone@^1=1.0.2"]);
    expect(await hub.rollback(at("p:1.0.0"))).toMatchObject({
      version: "1.0.2",
      revision: 3,
      changelog: "Rollback to version 1.0.0",
    });
    expect(await text("p")).toBe("Be calm. Be warm.");
    expect((await hub.dependants(shared.at("tone:1.0.1"))).items.map(({ revision }) => revision)).toEqual([3, 1]);

    const { lockfile, missing } = await hub.lock([namespace], ["policies/intro@^1", "gone@*"]);
    const files = { "p.md": '{{import "policies/intro@^1"}}', "promptpack.lock.json": JSON.stringify(lockfile) };
    expect([missing, packOfFiles(files).prompts.p.system_template]).toEqual([["gone@*"], "Be calm."]);
  });

  test("variants, dynamic fragments and environments", async () => {
    const { prompt, fragment, text, at, namespace } = space();
    for (const region of ["us", "uk"]) await fragment(`persona_${region}`, region);
    const base =
      "{{> persona_{{region}}}} {{company}}\n#ECP-IF-ENV prod\nLive.\n#ECP-NOT-ENV\n#ECP-NOT-ENV prod\nTest.\n#ECP-NOT-ENV\n{{#if a}}\\{{a}}{{/if}}";
    await prompt("p", { "a.md": base, "a.o3.md": "---\nname: a\nvariant: o3\n---\nShort." });
    await hub.setEnvironment(namespace, "prod", { region: "uk", company: "Acme" });
    expect(await text("p", { env: "prod" })).toBe("uk Acme\nLive.\n");
    expect(await hub.content(at("p"), { model: "other", env: "dev" })).toMatchObject({
      source: base,
      model: "generic",
      compiled: expect.stringMatching(/ \{\{company\}\}\nTest\.\n\{\{#if a\}\}\\\{\{a\}\}\{\{\/if\}\}$/),
    });
    expect(await hub.content(at("p"), { model: "o3", env: "dev" })).toMatchObject({
      compiled: "Short.",
      version: { models: ["o3"] },
    });
    await expect(text("p", { env: "dev" })).rejects.toMatchObject({ status: 422, variables: ["company", "region"] });
  });

  test("a pack comes back as it went in, and versions can be compared", async () => {
    const { namespace, at, prompt } = space();
    const pack = packOf("One.");
    await hub.publish({ namespace, name: "all", pack });
    await hub.publish({ namespace, name: "all", pack: packOf("Two {{x}}.") });
    expect(JSON.stringify((await hub.pull(at("all:1.0.0"))).pack)).toBe(JSON.stringify(pack));
    expect(await hub.diff(at("all"), "rev:1")).toMatchObject({
      bump: "major",
      to: { version: "2.0.0" },
      diff: expect.stringContaining("+Two {{x}}."),
    });
    for (const text of ["A\n", "B\n"]) await prompt("p", text);
    expect((await hub.diff(at("p"), "1.0.0")).diff).toBe("--- 1.0.0/p.md\n+++ 1.0.1/p.md\n@@ -1,1 +1,1 @@\n-A\n+B\n");
  });

  test("removal never breaks a dependant or an alias, and frees no number", async () => {
    const { prompt, fragment, at } = space();
    await fragment("f", "F");
    await prompt("p", "{{> f}}");
    await prompt("p", "{{> f}}!", { alias: "prod" });
    await expect(hub.remove(at("f"), { all: true })).rejects.toEqual(status(409, /imported by .*p:1\.0\./));
    await expect(hub.remove(at("p:prod"))).rejects.toEqual(status(409, /alias "prod"/));
    expect([await hub.remove(at("p"), { all: true }), await hub.remove(at("f"), { all: true })]).toEqual([
      { removed: 2 },
      { removed: 1 },
    ]);
    await expect(hub.resolve(at("p:prod"))).rejects.toEqual(status(404));
    expect((await prompt("p", "New.")).version).toMatchObject({ revision: 3, version: "1.0.2" });
  });

  test("search and lists come in pages", async () => {
    const { prompt, namespace } = space();
    for (const [name, text] of [
      ["b", "Un CAFÉ"],
      ["B_", "---\nmetadata: { tags: [Care] }\n---\n100%"],
      ["a", "x"],
      ["a", "y"],
    ])
      await prompt(name, text);
    const names = async (query) => (await hub.search({ namespace, ...query })).items.map(({ name }) => name);
    expect([
      await names({ text: "café" }),
      await names({ text: "%" }),
      await names({ tag: "care" }),
      await names({ tag: "car" }),
      await names({ name: "b" }),
    ]).toEqual([["b"], ["B_"], ["B_"], [], ["B_", "b"]]);
    const reader = await keyed([namespace, "read"]);
    const seen = [];
    for (let page = { next: undefined }, round = 0; round === 0 || (page.next && round < 9); round++) {
      page = await reader.listVersions(undefined, { limit: 2, cursor: page.next });
      seen.push(...page.items.map(({ name, revision }) => name + revision));
    }
    expect(seen).toEqual(["B_1", "a2", "a1", "b1"]);
  });

  test("only writers see a draft, and an edit elsewhere is not overwritten", async () => {
    const { at, namespace } = space();
    const [writer, reader] = [await keyed([namespace, "write"]), await keyed([namespace, "read"])];
    const { etag } = await writer.saveDraft(at("p"), { files: { "p.md": "{{#if" }, ifMatch: null });
    expect((await writer.previewDraft(at("p"))).diagnostics).toMatchObject([{ code: "tag-unclosed" }]);
    await writer.saveDraft(at("p"), { files: { "p.md": "Fine." }, ifMatch: etag });
    await expect(writer.saveDraft(at("p"), { files: { "p.md": "Late." }, ifMatch: etag })).rejects.toEqual(status(409));
    await expect(reader.getDraft(at("p"))).rejects.toEqual(status(403));
    expect([await reader.listDrafts(), (await reader.search()).items]).toEqual([[], []]);
    for (const call of [writer.publishDraft, writer.removeDraft])
      await expect(call(at("p"), { ifMatch: "stale" })).rejects.toMatchObject({ code: "hub-conflict" });
    const ifMatch = (await writer.getDraft(at("p"))).etag;
    expect((await writer.publishDraft(at("p"), { ifMatch })).version.author).toBe("test");
    expect(await writer.listDrafts()).toEqual([]);
  });

  test("a key learns nothing of a namespace that it cannot read", async () => {
    const [secret, own] = [space(hub, `hidden${backend}`), space()];
    await secret.fragment("f", "classified");
    await own.fragment("base", "base");
    await hub.setNamespace(own.namespace, { uses: [secret.namespace] });
    await secret.prompt("user", `{{> "${own.namespace}/base"}}`);
    await own.fragment("wrapper", "{{> f}}");
    const api = await keyed([own.namespace, "admin"]);
    const attempts = [
      api.listNamespaces(),
      api.search({ text: "classified" }),
      api.listVersions(),
      api.resolve(own.at("wrapper")),
      api.dependants(own.at("base")),
      api.listKeys(),
      api.lock([own.namespace], ["wrapper@*"]),
      api.remove(own.at("base"), { all: true }),
      space(api, own.namespace).prompt("p", "{{> f}}"),
      api.setNamespace(own.namespace, { visibility: "public" }),
    ];
    const answers = await Promise.all(
      attempts.map((attempt) => attempt.catch((error) => [error.message, error.diagnostics])),
    );
    expect(JSON.stringify(answers)).not.toMatch(/hidden|classified/);
    const [hiddenError, absentError] = await Promise.all(
      [secret.namespace, "absent"].map((name) =>
        api.resolve(`${name}/f`).catch(({ message }) => message.replace(name, "")),
      ),
    );
    expect(hiddenError).toBe(absentError);
    await expect(api.createKey("wider", [{ namespace: "*", level: "read" }])).rejects.toEqual(status(403));
  });

  test("a revoked key stops at once", async () => {
    const { id, secret } = await hub.createKey("short", [{ namespace: "a/*", level: "read" }]);
    await hub.authenticate(secret);
    await hub.revokeKey(id);
    await expect(hub.authenticate(secret)).rejects.toEqual(status(401));
  });

  test("a pattern that runs without end is stopped", async () => {
    const { prompt, text } = space();
    await prompt("p", "---\nvariables: [{ name: x, validation: { pattern: '^(a+)+$' } }]\n---\n{{x}}");
    const runaway = expect(text("p", { state: { vars: { x: `${"a".repeat(60)}!` } } })).rejects.toEqual(
      status(422, /stopped/),
    );
    expect(await text("p", { state: { vars: { x: "a" } } })).toBe("a");
    await runaway;
  });

  test.each([
    ["publish", { namespace: "..", name: "p", files: { "p.md": "x" } }],
    ["publish", { namespace: "a", name: "p", files: { "../p.md": "x" } }],
    [
      "publish",
      {
        namespace: "a",
        name: "p",
        files: { "p.md": "---\nfragments: [{ name: f, path: ../package.json }]\n---\n{{f}}" },
      },
    ],
    ["publish", { namespace: "a", name: "p", files: { "p.md": "x" }, author: "a\0b" }],
    ["publish", { namespace: "a", name: "p", files: { "p.md": "x" }, chagelog: "" }],
    ["publish", null],
    ["resolve", "a/b:\0"],
    ["search", { cursor: "x" }],
    ["search", { limit: 0 }],
    ["search", { text: ["a"] }],
    ["importRecords", {}],
  ])("%s(%j) is the caller's mistake", (method, argument) =>
    expect(hub[method](argument)).rejects.toEqual(status(422)),
  );

  test("promptdb's list is copied with its ids, revisions and aliases", async () => {
    const { namespace, at, text } = space();
    const item = (revision, template, rest) => ({
      version_id: `${namespace.slice(0, -5)}-${revision}`,
      namespace,
      name: "p",
      revision,
      created_at: "2026-04-01T01:02:03",
      spec: { kind: "string", template },
      aliases: [],
      ...rest,
    });
    const versions = [
      item(3, "{broken"),
      item(2, "Two", { aliases: ["latest"] }),
      item(1, "One", { aliases: ["prod"], user_version: "2026.04" }),
    ];
    expect(await hub.importPromptdb(versions)).toMatchObject({ imported: 2, failed: [{ item: at("p:rev:3") }] });
    expect(await hub.importPromptdb(versions)).toMatchObject({ imported: 0, skipped: 2 });
    expect([await text("p"), await text("p:prod")]).toEqual(["Two", "One"]);
    expect(await hub.resolve(at("p:2026.04"))).toMatchObject({
      id: versions[2].version_id,
      revision: 1,
      createdAt: "2026-04-01T01:02:03.000Z",
    });
  });

  test("an export holds everything, and opens on the other database", async () => {
    const source = await opened(await settings());
    const { prompt, fragment, at, namespace } = space(source);
    await fragment("f", "F");
    for (const text of ["{{> f}}", "{{> f}}!", "{{> f}}?"]) await prompt("p", text, { alias: "prod" });
    await source.remove(at("p:rev:1"));
    await source.setEnvironment(namespace, "prod", { a: 1 });
    await source.saveDraft(at("q"), { files: { "q.md": "Q" } });
    const asset = await source.addAsset(at("p"), { name: "a.bin" }, Uint8Array.of(0, 255));
    const { secret } = await source.createKey("k", [{ namespace, level: "read" }]);

    const target = await opened(
      backend === "SQLite" && hasPostgres ? { databaseUrl: await postgres.newDatabase() } : {},
    );
    for (let page = { next: undefined }, round = 0; round === 0 || (page.next && round < 99); round++) {
      page = await source.exportRecords({ limit: 3, cursor: page.next });
      expect((await target.importRecords(page.items)).failed).toEqual([]);
    }
    const { items } = await source.exportRecords();
    const copied = (await target.exportRecords()).items.filter(({ action }) => action !== "hub.import");
    expect(copied.slice(0, -1)).toEqual(items.slice(0, -1));
    expect(await target.importRecords(items)).toMatchObject({ imported: 0, failed: [] });
    expect([...(await (await target.authenticate(secret)).readAsset(at("p:prod"), asset.id)).data]).toEqual([0, 255]);
    await expect(target.remove(at("f"), { all: true })).rejects.toEqual(status(409));
  });

  test("an import finds each name's latest and next revision, in any order and any batches", async () => {
    const source = await opened({});
    const { prompt, fragment, at, namespace } = space(source);
    await fragment("p", "Once a fragment.");
    await source.remove(at("p"), { all: true });
    for (const text of ["A", "B", "C"]) await prompt("p", text);
    await source.remove(at("p:rev:4"));
    const { items } = await source.exportRecords();
    const versions = items.filter(({ type }) => type === "versions");
    const byRevision = (revisions) => revisions.map((wanted) => versions.find(({ revision }) => revision === wanted));
    const target = await opened(await settings());
    const orders = [
      [[1, 2, 3, 4]],
      [[4, 3, 2, 1]],
      [[4], [1], [3], [2]],
      [
        [2, 2],
        [4, 1, 3],
      ],
    ];
    for (const [index, batches] of orders.entries()) {
      const name = `p${index}`;
      const renamed = (row) => ({ ...row, id: `${row.id}-${index}`, name, artifact: at(name) });
      for (const batch of batches)
        expect((await target.importRecords(byRevision(batch).map(renamed))).failed).toEqual([]);
      expect(await target.resolve(at(name))).toMatchObject({ revision: 3, kind: "prompt" });
      expect((await space(target, namespace).prompt(name, "D")).version.revision).toBe(5);
    }

    const [taken, free] = byRevision([3, 2]).map((row) => ({ ...row, name: "p0", artifact: at("p0") }));
    const next = { ...free, revision: 9, version: "9.0.0" };
    const otherKind = { ...next, id: "other", revision: 10, version: "10.0.0", kind: "fragment" };
    expect(await target.importRecords([taken, next, otherKind])).toMatchObject({
      imported: 1,
      failed: [{ reason: expect.stringMatching(/same number/) }, { reason: expect.stringMatching(/is a prompt/) }],
    });
    expect((await target.resolve(at("p0"))).version).toBe("9.0.0");
  });

  test("what an older backup brings back is on record, and a removed webhook stays away", async () => {
    const live = await opened(await settings());
    const { prompt, at, namespace } = space(live);
    await live.setNamespace(namespace, { description: "Ours" });
    const webhook = await live.createWebhook({ namespace, url: "http://localhost/never-sent" });
    await prompt("p", "Hi {{a}}.", { alias: "production" });
    await live.setAlias(at("p"), "kept");
    await live.setEnvironment(namespace, "prod", { a: "x" });
    const { items } = await live.exportRecords();
    await live.removeAlias(at("p"), "production");
    await live.setEnvironment(namespace, "prod", null);
    await live.removeWebhook(webhook.id);
    await live.setNamespace(namespace, { protectedAliases: [] });

    const admin = await live.authenticate((await live.createKey("ops", [{ namespace: "*", level: "admin" }])).secret);
    for (const imported of [2, 0]) {
      expect(await admin.importRecords(items)).toMatchObject({
        imported,
        failed: [{ item: `The webhook ${webhook.id}`, reason: expect.stringMatching(/stays removed/) }],
      });
    }
    expect(await live.listWebhooks()).toEqual([]);
    expect((await live.auditLog({ namespace, key: "ops" })).items).toMatchObject([
      { action: "alias.move", details: { alias: "production", to: "1.0.0", importedFrom: "export" } },
      { action: "environment.set", details: { env: "prod", changed: { a: { to: "x" } } } },
    ]);
    const { items: moves } = await live.aliasHistory(at("p"));
    expect(moves.map(({ alias, version, author }) => [alias, version, author])).toEqual([
      ["production", "1.0.0", "ops"],
      ["production", undefined, "local"],
      ["kept", "1.0.0", "local"],
      ["production", "1.0.0", "local"],
    ]);
  });

  test("an import puts nothing private into a public namespace", async () => {
    const source = await opened({});
    const { prompt, namespace } = space(source);
    await prompt("p", "Secret.");
    await source.setEnvironment(namespace, "prod", { a: "secret" });
    const { items } = await source.exportRecords();
    const target = await opened(await settings());
    await target.setNamespace(namespace, { visibility: "public" });
    const reasons = [];
    for (const record of items)
      reasons.push(...(await target.importRecords([record])).failed.map(({ reason }) => reason));
    expect(reasons).toEqual(
      [/in visibility/, /Make it private/, /Make it private/].map((text) => expect.stringMatching(text)),
    );
    expect([(await target.listVersions()).items, await target.listEnvironments(namespace)]).toEqual([[], {}]);

    await target.setNamespace(namespace, { visibility: "private" });
    expect(await target.importRecords(items)).toMatchObject({ imported: 2, failed: [] });
  });

  test("a version keeps the pack that an earlier release built, in each environment that does not change it", async () => {
    const source = await opened({});
    const { prompt, namespace } = space(source);
    await prompt("p", "Today {{a}}.");
    await source.setEnvironment(namespace, "unrelated", { b: 1 });
    await source.setEnvironment(namespace, "fixing", { a: "fixed" });
    const { items } = await source.exportRecords();
    const target = await opened(await settings());
    await target.importRecords(
      items.map((row) => (row.pack ? { ...row, pack: row.pack.replace("Today", "Then") } : row)),
    );
    const texts = [undefined, "unknown", "unrelated", "fixing"].map((env) =>
      space(target, namespace).text("p", { env, state: { vars: { a: "given" } } }),
    );
    expect(await Promise.all(texts)).toEqual(["Then given.", "Then given.", "Then given.", "Today fixed."]);
    expect((await target.rollback(`${namespace}/p:1.0.0`)).warnings).toEqual([
      expect.stringMatching(/differs from 1.0.0/),
    ]);
    expect((await target.rollback(`${namespace}/p:1.0.1`)).warnings).toBeUndefined();
  });
});

describe.each(hasS3 ? ["local blobs", "S3"] : ["local blobs"])("assets in %s", (storage) => {
  async function withVersion() {
    const hub = await opened(storage === "S3" ? { s3: (await seaweed).s3 } : {});
    await hub.publish({ namespace: "a", name: "p", files: { "p.md": "x" } });
    return hub;
  }
  const bytesOf = async ({ data, url }) => Buffer.from(data ?? (await (await fetch(url)).arrayBuffer()));

  test("come back byte for byte, and are stored once", async () => {
    const hub = await withVersion();
    for (const data of [Buffer.alloc(0), Buffer.from([0, 1, 255]), Buffer.alloc(2_000_000, 7)]) {
      const asset = await hub.addAsset("a/p", { name: "../x" }, data);
      expect((await hub.addAsset("a/p", { name: "../x" }, data)).id).toBe(asset.id);
      const read = await hub.readAsset("a/p", asset.id);
      expect([sha256(await bytesOf(read)), "url" in read]).toEqual([
        asset.sha256,
        storage === "S3" && data.length > 1e6,
      ]);
    }
    expect((await hub.resolve("a/p")).assets).toHaveLength(3);
  });

  test("go by presigned URL where there is one, and count only with the hash that was announced", async () => {
    const hub = await withVersion();
    const start = () => hub.startUpload("a/p", { name: "big", size: 4, sha256: sha256("good") });
    if (storage !== "S3") return expect(start()).rejects.toEqual(status(422, /no presigned/));
    const { id, url } = await start();
    await expect(hub.finishUpload("a/p", id)).rejects.toEqual(status(409));
    await fetch(url, { method: "PUT", body: "evil" });
    await expect(hub.finishUpload("a/p", id)).rejects.toEqual(status(422, /not what was announced/));
    await fetch(url, { method: "PUT", body: "good" });
    await hub.finishUpload("a/p", id);
    await fetch(url, { method: "PUT", body: "late" });
    expect(`${await bytesOf(await hub.readAsset("a/p", id))}`).toBe("good");
  });
});

test.each([
  ["promptdb's own", "create table prompt_versions (id text, spec_json text)", /never alters/],
  [
    "a later release's",
    "create table pp_migrations (name text primary key, timestamp text); insert into pp_migrations values ('999-later', '2030')",
    /Upgrade/,
  ],
])("a database that is %s is refused", async (whose, statements, message) => {
  const path = join(tempProject(), "old.sqlite3");
  const database = new Sqlite(path);
  database.exec(statements);
  database.close();
  const before = readFileSync(path);
  await expect(openHub({ databaseUrl: `sqlite:///${path}` })).rejects.toThrow(message);
  if (whose.startsWith("promptdb")) expect(readFileSync(path)).toEqual(before);
});

test("once a hub is closed, its SQLite file alone holds everything", async () => {
  const [data, copy] = [tempProject(), tempProject()];
  const hub = await openHub({ data });
  await hub.setNamespace("acme", { description: "Kept" });
  await hub.close();
  copyFileSync(join(data, "hub.sqlite3"), join(copy, "hub.sqlite3"));
  const reopened = await openHub({ data: copy });
  expect(await reopened.listNamespaces().finally(reopened.close)).toMatchObject([{ description: "Kept" }]);
});

test("a fragment's tags and a publisher's metadata are searched, and content has its model's parameters", async () => {
  const hub = await opened();
  const names = async (query) => (await hub.search(query)).items.map(({ name }) => name);
  await hub.publish({
    namespace: "a",
    name: "tone",
    kind: "fragment",
    files: { "tone.md": "---\ntags: [voice]\n---\nWarm" },
  });
  const spec = "parameters: { temperature: 0.2, top_p: 1 }\nmodel_overrides: { m: { parameters: { temperature: 0 } } }";
  await hub.publish({
    namespace: "a",
    name: "p",
    files: { "p.md": `---\n${spec}\n---\nHi` },
    metadata: { team: "Payments" },
  });
  expect([await names({ tag: "voice" }), await names({ text: "payments" })]).toEqual([["tone"], ["p"]]);
  expect([await names({ name: "p" }), await names({ name: "pay" })]).toEqual([["p"], []]);
  expect((await hub.content("a/p", { model: "m" })).parameters).toEqual({ temperature: 0, top_p: 1 });
});

test("removing every version takes all, and an empty selector is not that", async () => {
  const hub = await opened();
  await hub.publish({ namespace: "a", name: "p", files: { "p.md": "Hi" } });
  for (const ref of ["a/p", "a/p:"]) await expect(hub.remove(ref)).rejects.toEqual(status(422));
  await expect(hub.remove("a/p:1.0.0", { all: true })).rejects.toEqual(status(422));
});

test("a number that is pushed past later versions is graded against them", async () => {
  const hub = await opened();
  const publish = (version, text, rest?) =>
    hub.publish({ namespace: "a", name: "p", files: { "p.md": versioned(version, text) }, ...rest });
  for (const [version, text] of [
    ["1.0.0", "Hi {{a}}"],
    ["1.0.1", "Hi! {{a}}"],
    ["2.0.0", "Hi {{b}}"],
  ])
    await publish(version, text);
  expect((await publish("1.0.0", "Hello {{a}}")).version.version).toBe("3.0.0");
  await expect(publish("1.0.0", "Hello {{a}}", { label: "launch" })).rejects.toEqual(status(409, /cannot get a label/));
  const last = `${Number.MAX_SAFE_INTEGER}.0.0`;
  await publish(last, "Hi {{c}}");
  await expect(publish(last, "Hi {{d}}")).rejects.toEqual(status(409));
});
