import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { sidesOf } from "../../src/cli/commands/hub/diff.js";
import * as env from "../../src/cli/commands/hub/env.js";
import { run as exportAll } from "../../src/cli/commands/hub/export.js";
import { run as exportFile } from "../../src/cli/commands/hub/export-file.js";
import { run as importAll } from "../../src/cli/commands/hub/import.js";
import { set as setNamespace } from "../../src/cli/commands/hub/namespace.js";
import { run as render } from "../../src/cli/commands/hub/render.js";
import { install } from "../../src/cli/commands/install.js";
import { run as publish } from "../../src/cli/commands/publish.js";
import { run as pull } from "../../src/cli/commands/pull.js";
import { HubClient, parseReference } from "../../src/client/index.js";
import { type HubApi, type HubServer, openHub, serveHub } from "../../src/hub/index.js";
import { outcomeOf } from "../support/in-process.js";
import { packOf, tempProject, writeFiles } from "../support/project.js";
import { failure } from "./cli-hubs.js";

const BLOCKS = "Hi\n#ECP-IF-ENV prod\nLive.\n#ECP-NOT-ENV\n#ECP-NOT-ENV prod\nTest.\n#ECP-NOT-ENV\n";
const versioned = (version, text) => `---\nversion: ${version}\n---\n${text}`;

let server: HubServer;
let hub: HubApi;
let count = 0;
beforeAll(async () => {
  server = await serveHub({ port: 0, databaseUrl: "sqlite::memory:", logLevel: "silent" });
  vi.stubEnv("PROMPTPACK_API_KEY", server.newAdminKey);
  hub = new HubClient({ url: server.url, apiKey: server.newAdminKey }).hub;
});
afterAll(() => server.close());

/** A project with a namespace of its own, which uses another of its own. */
function project(files = {}, config = {}) {
  const [namespace, shared] = [`t${++count}/app`, `t${count}/shared`];
  const settings = { id: "demo", hub: { url: server.url, namespace, uses: [shared] }, ...config };
  const root = tempProject({ ...files, "promptpack.config.json": JSON.stringify(settings) });
  const put = (name, text, options?) => hub.publish({ namespace, name, files: { [`${name}.md`]: text }, ...options });
  const at = (ref) => `${namespace}/${ref}`;
  return {
    ...{ namespace, root, put, at },
    share: (name, text) => put(name, text, { namespace: shared, kind: "fragment" }),
    write: (path, text) => writeFiles(root, { [path]: text }),
    text: async (ref, input?) => (await hub.render(at(ref), input)).prompt.systemPrompt,
    run: (command, flags = {}, ...args) =>
      outcomeOf(() => command({ config: join(root, "promptpack.config.json"), ...flags }, ...args)),
  };
}

test("a version with environment blocks, even imported ones, is not served without an environment", async () => {
  const { put, at, namespace } = project();
  await put("f", BLOCKS, { kind: "fragment" });
  await put("g", "{{> f}}", { kind: "fragment" });
  expect((await put("p", "{{> g}}")).version.environments).toEqual(["prod"]);
  const client = new HubClient({ hub });
  for (const read of [hub.pull, hub.content, hub.render, (ref) => client.get(ref)])
    await expect(read.call(hub, at("p"))).rejects.toMatchObject({
      status: 422,
      message: expect.stringContaining('"prod"'),
    });

  const ask = (path, body?) =>
    fetch(`${server.url}/api/${path}`, {
      method: body ? "POST" : "GET",
      body,
      headers: { "x-api-key": server.newAdminKey },
    });
  const content = await ask(`registries/artifact-versions/content?registryRef=${namespace}&promptName=p`);
  expect((await content.json()).compiled.trim()).toBe("Hi");
  for (const path of ["versions", `prompts/${at("p")}/resolve`]) expect((await ask(`v1/${path}`)).status).toBe(200);
  expect((await ask(`v1/prompts/${at("p")}/render`, "{}")).status).toBe(422);
  expect((await (await ask(`v1/prompts/${at("p")}/render?env=prod`, "{}")).json()).text).toContain("Live.");
});

test("pull and render take the config's environment, and warn of an --env that does nothing", async () => {
  const { put, run, at, namespace } = project({}, { env: "prod" });
  await put("p", BLOCKS);
  await hub.publish({ namespace, name: "all", pack: packOf("One.") });
  await hub.setEnvironment(namespace, "dev", {});
  const quiet = (text) => ({ status: 0, stdout: expect.stringContaining(text), stderr: "" });
  expect(await run(pull, { out: "-" }, at("p"))).toEqual(quiet("Live."));
  expect(await run(render, {}, at("p"))).toEqual(quiet("Live."));
  expect(await run(render, {}, at("all"))).toEqual(quiet("One."));
  expect(await run(render, { env: "dev" }, at("p"))).toEqual(quiet("Test."));
  expect(await run(render, { env: "prdo" }, at("p"))).toMatchObject(failure('Did you mean "prod"?', 0));
  expect(await run(pull, { env: "prod", out: "-" }, at("all"))).toMatchObject(failure("whole pack", 0));
});

test("a change is listed once, with its environments unless it is in all", async () => {
  const { put, at } = project();
  const changesOf = async (text) => {
    const { revision } = (await put("p", text)).version;
    const { changes } = await hub.diff(at("p"), `rev:${revision - 1}`);
    return changes.map(({ bump, message }) => `${bump} ${message}`);
  };
  await put("p", "Hi\n");
  expect(await changesOf(BLOCKS)).toContainEqual(expect.stringMatching(/^major .*first environment block/));
  expect(await changesOf(`First\n${BLOCKS}`)).toEqual(["patch The text changed."]);
  const live = `First\n${BLOCKS.replace("Live.", "Real.")}`;
  expect(await changesOf(live)).toEqual(['patch The text changed (in "prod").']);
  expect(await changesOf(live.replace("Test.", "{{x}}"))).toContainEqual(
    expect.stringMatching(/^major .*no block names/),
  );
});

test("publish ships the lockfile's text, and sends nothing without it", async () => {
  const { share, run, text, at, root, write, namespace } = project({
    "prompts/p.md": "{{> mine}}\n#ECP-IF-ENV prod\n{{> legal}}\n#ECP-NOT-ENV\n",
    "fragments/mine.md": "Mine",
  });
  await share("legal", "Old");
  expect(await run(publish, {}, [])).toMatchObject({ ...failure("promptpack install"), stdout: "" });
  await run(install);
  await share("legal", "New {{extra}}");
  const lock = readFileSync(join(root, "promptpack.lock.json"), "utf8");
  // The hub's 2.0.0 is another text, as a second hub's version of that number might be.
  write("promptpack.lock.json", lock.replaceAll("1.0.0", "2.0.0"));
  expect(await run(publish, {}, [])).toMatchObject({ ...failure("promptpack update"), stdout: "" });
  await expect(hub.resolve(at("mine"))).rejects.toMatchObject({ status: 404 });
  write("promptpack.lock.json", lock);
  vi.stubEnv("PROMPTPACK_API_KEY", (await hub.createKey("ci", [{ namespace, level: "write" }])).secret);
  const withoutGrant = await run(publish, {}, []);
  vi.stubEnv("PROMPTPACK_API_KEY", server.newAdminKey);
  expect(withoutGrant).toMatchObject(failure(`${namespace.replace("app", "shared")}=read`));
  expect((await run(publish, {}, [])).stdout).toContain(`2 created, 0 unchanged, in the hub at ${server.url}.`);
  expect(await text("p", { env: "prod" })).toBe("Mine\nOld\n");
});

test("publish ships the project's own fragments and choices, whatever else the hub has", async () => {
  const { put, run, text, root, write } = project({
    "prompts/p.md": '{{> persona_{{region}}}} {{ import "tone@^1" }} {{> sign}}',
    "fragments/persona_uk.md": "UK",
    "fragments/persona_us.md": "US",
    "fragments/tone.md": "Warm",
    "fragments/sign.md": versioned("1.0.0", "Bye"),
  });
  await run(publish, {}, []);
  await put("sign", versioned("2.0.0", "Theirs"), { kind: "fragment" });
  rmSync(join(root, "fragments/persona_us.md"));
  write("fragments/tone.md", "Kind to {{who}}");
  await run(publish, {}, []);
  expect(await text("p", { state: { vars: { region: "uk", who: "all" } } })).toBe("UK Kind to all Bye");
  await expect(text("p", { state: { vars: { region: "us", who: "all" } } })).rejects.toMatchObject({ status: 422 });
});

test("a pin must be a fragment that the key can read", async () => {
  const { put, share, namespace } = project();
  const { version } = await share("secret", "Hidden");
  const { secret } = await hub.createKey("writer", [{ namespace, level: "write" }]);
  const writer = new HubClient({ url: server.url, apiKey: secret }).hub;
  const pins = { "f@*": { f: `${version.namespace}/secret@1.0.0` } };
  await expect(writer.publish({ namespace, name: "p", files: { "p.md": "{{> f}}" }, pins })).rejects.toMatchObject({
    status: 422,
  });
  for (const bad of [[], { "f@*": "x" }, { "f@*": { f: 1 } }])
    await expect(put("p", "{{> f}}", { pins: bad })).rejects.toMatchObject({ status: 422 });
  expect((await put("p", "{{> f}}", { pins })).version.imports).toMatchObject([{ name: "secret" }]);
});

test("publish warns of a superseded draft, a number that was not asked for, and a backport", async () => {
  const { put, run, at } = project({ "prompts/p.md": "Ours" });
  await run(publish, {}, []);
  await hub.saveDraft(at("p"), { files: { "prompts/p.md": "Edited" } });
  expect((await hub.publishDraft(at("p"))).warnings).toEqual([]);
  expect(await run(publish, {}, [])).toMatchObject(failure("supersedes 1.0.1", 0));
  expect((await run(publish, {}, [])).stderr).toBe("");

  const warnings = async (...args) => (await put("q", ...args)).warnings.join("\n");
  expect(await warnings(versioned("1.0.0", "A"))).toBe("");
  expect(await warnings(versioned("1.0.0", "B"))).toContain("is 1.0.1, because its source's version 1.0.0 is taken");
  expect(await warnings(versioned("1.1.0", "C"), { bump: "major" })).toContain("wins over the major bump");
  expect(await warnings(versioned("1.0.2", "D"))).toContain("went down from 1.1.0 to 1.0.2");
});

test("a pack says the version that the hub has it as", async () => {
  const { namespace, at } = project();
  const put = (text) => hub.publish({ namespace, name: "all", pack: packOf(text) });
  await put("One.");
  expect((await put("Two.")).warnings).toEqual([expect.stringContaining("another hash")]);
  expect((await put("Two.")).created).toBe(false);
  await hub.rollback(at("all:1.0.0"));
  for (const version of ["1.0.0", "1.0.1", "1.0.2"])
    expect((await new HubClient({ hub }).get(at(`all:${version}`))).pack.version).toBe(version);
  expect((await hub.diff(at("all"), "1.0.0", "1.0.2")).changes).toEqual([]);
});

test("an export replaces only its own kind, and an import notices what is missing", async () => {
  const folder = tempProject({ "keep.md": "Mine\n", "empty.yaml": Buffer.alloc(0) });
  const [at, read] = [(path) => join(folder, path), (path) => readFileSync(join(folder, path), "utf8")];
  const source = await openHub({ data: at("hub") });
  for (const text of ["A", "B"]) await source.publish({ namespace: "a", name: "p", files: { "p.md": text } });
  await source.setAlias("a/p:1.0.0", "prod");
  expect(read("hub/.gitignore")).toBe("*\n");
  const run = (command, ...args) => outcomeOf(() => command({ data: at("hub") }, ...args));

  expect(await run(exportAll, at("keep.md"))).toMatchObject(failure("would overwrite", 2));
  expect(await run(exportFile, "a/p", at("keep.md"))).toMatchObject(failure("would overwrite", 2));
  expect(read("keep.md")).toBe("Mine\n");
  for (const file of ["empty.yaml", "empty.yaml", "p.json", "p.json"])
    expect((await run(exportFile, "a/p", at(file))).status).toBe(0);
  for (const _again of [1, 2]) expect((await run(exportAll, at("all.jsonl"))).stdout).toContain("(8 records)");
  expect((await run(importAll, at("all.jsonl"))).stdout).toBe("0 imported, 8 there already, 0 failed.\n");

  const lines = read("all.jsonl").split("\n");
  writeFiles(folder, { "cut.jsonl": lines.slice(0, 3).join("\n"), "gap.jsonl": lines.toSpliced(2, 1).join("\n") });
  expect(await run(importAll, at("cut.jsonl"))).toMatchObject({ ...failure("ends after 2 records"), stdout: "" });
  expect(await run(importAll, at("gap.jsonl"))).toMatchObject(failure("has 7 records, but its last line counts 8"));
  await source.setAlias("a/p:1.0.1", "prod");
  await source.close();
  expect(await run(importAll, at("all.jsonl"))).toMatchObject(
    failure("The alias a/p:prod: it points at another version"),
  );
});

test("a misspelt namespace, environment or variable does not look like success, nor does a lost protection", async () => {
  const { namespace, run } = project();
  const protect = (...aliases) => run(setNamespace, { protect: aliases }, namespace);
  expect((await protect("production")).stderr).toContain(`Created the namespace ${namespace}`);
  expect((await protect("production", "canary")).stderr).toBe("");
  expect((await protect("canary")).stderr).toContain("Writers may now move production.");

  await hub.setEnvironment(namespace, "pré", { kept: 1 });
  expect((await run(env.set, { unset: ["kpet"] }, namespace, "pre\u0301")).stderr).toContain('no variable "kpet"');
  expect(await hub.listEnvironments(namespace)).toEqual({ pré: { kept: 1 } });
  expect((await run(env.remove, {}, namespace, "per")).stdout).toContain('There is no environment "per"');
  expect((await run(env.remove, {}, namespace, "pre\u0301")).stdout).toContain("Removed");
});

test("references may be spelled as the lockfile does, and a diff's sides as whole references", async () => {
  expect(parseReference("acme/shop/p@^1.0")).toEqual(parseReference("acme/shop/p:^1.0"));
  expect(() => parseReference("acme/shared/policies/returns")).toThrow("acme/shared/policies.returns");
  for (const [ref, ...others] of [
    ["a/p", "1", "2"],
    ["a/p:1", "a/p@2"],
    ["a/p:1", "2"],
    ["a/p", "a/p:1", "a/p:2"],
  ])
    expect(sidesOf(ref, others)).toEqual(["a/p", "1", "2"]);
  expect(sidesOf("a/p:1", [])).toEqual(["a/p", "1", undefined]);
  expect(() => sidesOf("a/p:1", ["a/q:2"])).toThrow("is no version of a/p");
  expect(() => sidesOf("a/p", [])).toThrow("one version or two");
  expect(await project().run(render, { hub: "127.0.0.1:1" }, "a/p")).toMatchObject(failure("--hub is wrong", 2));
});
