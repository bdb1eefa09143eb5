import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse, stringify } from "yaml";
import { BIN, project } from "../cli/project.js";
import { ADMIN_KEY, configOf, failure, folderHub, HUBS, projectOn, servedHub } from "./cli-hubs.js";

const SPEC = "kind: string\ntemplate: 'Hi {who}{mark}'\nmetadata: { tags: [greeting], user_version: first }\n";

/** The bin, without blocking a server in this process. */
const runAside = (args, cwd, env = {}) =>
  promisify(execFile)(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } }).catch(
    (error) => error,
  );

async function answering(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    response.setHeader("content-type", "application/json").end(JSON.stringify(answer));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

describe.each(HUBS)("with %s", (_name, start) => {
  test("promptdb's commands", async () => {
    const { ok, json, call, read } = projectOn(await start(), {
      "spec.yaml": SPEC,
      "ask.txt": "Why {topic}?",
      "bad.yaml": "kind: string\ntemplate: '{oops'\n",
    });
    expect(json("hub register-file spec.yaml team greet --created-by ci --alias prod")).toMatchObject({
      revision: 1,
      label: "first",
      author: "ci",
      aliases: ["prod"],
    });
    expect(json("hub register-file spec.yaml team greet --user-version second --alias latest")).toMatchObject({
      revision: 2,
      label: "second",
    });
    ok("hub register-file ask.txt team ask --kind chat");
    expect(call("hub register-file bad.yaml team bad")).toMatchObject(failure("--> bad.yaml:2:"));
    expect(ok("hub render team/greet:prod --var who=a=b --var mark")).toBe("Hi a=b");
    expect(ok("hub render team/ask --var topic=not")).toBe("[user]\nWhy not?\n");
    expect(ok("hub resolve team/greet:rev:1")).toMatch(/label +first/);
    expect(ok("hub list")).toMatch(/^NAME .*\nteam\/ask .*\nteam\/greet .*second.*\nteam\/greet .*first +prod/);
    ok("hub export-file team/greet out/greet.yaml");
    const exported = parse(read("out/greet.yaml"));
    expect(exported).toMatchObject({
      revision: 2,
      spec: { template: "Hi {who}{mark}", metadata: { user_version: "second" } },
    });
    expect(exported.spec).not.toHaveProperty("few_shot");
  });

  test("a release's life, then its export", async () => {
    const { ok, json, call, write } = projectOn(await start(), {
      ...configOf({ namespace: "team" }),
      "prompts/p.md": "{{> tone}} {{city}}",
      "fragments/tone.md": "Warm",
    });
    ok("publish --alias prod");
    write("fragments/tone.md", "Cold");
    ok("publish");
    expect(ok("hub diff team/p prod")).toContain("-Warm {{city}}\n+Cold {{city}}");
    expect(ok("hub alias team/p:1.0.1 prod")).toBe("prod points at team/p:1.0.1.\n");
    expect(json("hub rollback team/p:1.0.0 --alias prod")).toMatchObject({ revision: 3, aliases: ["prod"] });
    expect(json("hub alias team/p").map(({ version }) => version)).toEqual(["1.0.2", "1.0.1", "1.0.0"]);
    expect(json("hub search cold --kind fragment")).toMatchObject([{ name: "tone" }]);
    expect(json("hub dependants team/tone:1.0.1")).toMatchObject([{ name: "p", version: "1.0.1" }]);
    expect(call("hub remove team/tone:1.0.1").status).toBe(1);
    expect(ok("hub remove team/p:1.0.1")).toBe("Removed 1 version.\n");
    ok("hub env set team live --var city=Leeds");
    expect(json("hub env set team live --var on=true")).toEqual({ city: "Leeds", on: true });

    const copy = projectOn(await start());
    const input = ok("hub export");
    expect(copy.ok("hub import -", { input })).toMatch(/^[1-9]\d* imported, \d+ there already, 0 failed/);
    expect(copy.json("hub versions team/p")).toEqual(json("hub versions team/p"));
    expect(copy.ok("hub render team/p:prod --env live")).toBe("Warm Leeds");
  }, 60_000);
});

test("keys open only what they are granted, and are never printed", async () => {
  const hub = await servedHub();
  const { ok, json, run } = projectOn(hub, { ...configOf({ url: hub.url, namespace: "team" }), "prompts/p.md": "Hi" });
  expect(json("hub namespace set team --description Ours")).toEqual({
    name: "team",
    visibility: "private",
    uses: [],
    description: "Ours",
  });
  const secret = ok("hub key create reader --grant team=read").trim();
  const as = (key, args) => run(args, { env: { PROMPTPACK_API_KEY: key } });
  expect(as("", "publish")).toMatchObject(failure("Set PROMPTPACK_API_KEY"));
  const refused = as(secret, "publish");
  expect(refused).toMatchObject(failure("team/p was not published"));
  expect(as(ADMIN_KEY, "publish").status).toBe(0);
  expect(as(secret, "hub render team/p").stdout).toBe("Hi");
  const keys = json("hub key list");
  ok(`hub key revoke ${keys.find(({ name }) => name === "reader").id}`);
  const revoked = as(secret, "hub list");
  expect(revoked).toMatchObject(failure("Check the key"));
  expect(JSON.stringify([refused, keys, revoked])).not.toContain(secret);
});

test("an export of more than 10 MB goes to a server in pages", async () => {
  const text = (index) => `${index} ${"Some words here. ".repeat(30_000)}`;
  const fragments = Array.from({ length: 24 }, (_none, index) => [`fragments/f${index}.md`, text(index)]);
  const source = projectOn(await folderHub(), Object.fromEntries(fragments));
  source.ok("publish --namespace team");
  source.ok("hub export backup/all.jsonl");
  expect(source.read("backup/all.jsonl").length).toBeGreaterThan(10e6);
  const target = projectOn(await servedHub());
  target.ok(["hub", "import", join(source.cwd, "backup/all.jsonl")]);
  expect(target.json("hub list")).toHaveLength(24);
  expect(target.call("hub import -", { input: '\n{"type":"vers' })).toMatchObject(failure("Line 2"));
}, 60_000);

test("copies promptdb from its URL or a saved list, and does not send it the hub's key", async () => {
  const version = (revision, template, aliases) => ({
    version_id: `00000000-0000-4000-8000-00000000000${revision}`,
    namespace: "team",
    name: "greet",
    revision,
    spec: { kind: "string", template },
    created_at: "2026-04-01T01:02:03",
    aliases,
  });
  const list = [version(2, "Two", ["latest"]), version(1, "One", ["prod"])];
  const [hub, promptdb] = [await servedHub(), await answering(list)];
  const { ok, call, cwd } = projectOn(hub, { "saved.json": JSON.stringify([version(3, "{broken", []), ...list]) });
  const { stdout } = await runAside(["hub", "import", "--from-promptdb", promptdb.url, ...hub.flags], cwd, hub.env);
  expect(stdout).toBe("2 imported, 0 there already, 0 failed.\n");
  expect(promptdb.requests.map(({ url }) => url)).toEqual(["/api/v1/versions"]);
  expect(JSON.stringify(promptdb.requests[0].headers)).not.toContain(ADMIN_KEY);
  expect(ok("hub render team/greet:prod")).toBe("One");
  expect(ok(`hub render team/greet:${list[0].version_id}`)).toBe("Two");
  expect(call("hub import --from-promptdb saved.json")).toMatchObject({
    status: 1,
    stdout: "0 imported, 2 there already, 1 failed.\n",
  });

  const other = projectOn(await folderHub(), {
    "stale.json": JSON.stringify([version(2, "Staged", ["staging"]), version(1, "Live", ["latest"])]),
    "one.yaml": stringify(version(3, "Exported", [])),
    "promptdb.sqlite3": Buffer.from("SQLite format 3\0\xff", "latin1"),
  });
  expect(other.call("hub import --from-promptdb stale.json").stderr).toContain(
    "hub rollback team/greet:promptdb-latest",
  );
  expect(other.ok("hub render team/greet:promptdb-latest")).toBe("Live");
  expect(other.ok("hub import --from-promptdb one.yaml")).toContain("1 imported");
  expect(other.call("hub import --from-promptdb promptdb.sqlite3")).toMatchObject(failure("is a database"));
});

test("pull writes nothing that fails its hash", async () => {
  const { run, cwd } = project({ "prompts/p.md": "Honest" });
  const pack = JSON.parse(run("compile -o -").stdout.replace("Honest", "Altered"));
  const { url } = await answering({
    version: { namespace: "team", name: "p", kind: "prompt", version: "1.0.0" },
    pack,
  });
  expect(await runAside(["pull", "team/p", "--hub", url], cwd)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("integrity check"),
  });
  expect(existsSync(join(cwd, "dist"))).toBe(false);
});

test("without flags, the settings name the hub, else it is .promptpack", () => {
  const { run, cwd } = project({ "spec.yaml": SPEC });
  expect(run("hub list")).toMatchObject(failure('no hub in ".promptpack"'));
  const env = { PROMPTDB_DATABASE_URL: "sqlite:///./other.sqlite3" };
  expect(run("hub register-file spec.yaml team there", { env }).status).toBe(0);
  expect(existsSync(join(cwd, "other.sqlite3"))).toBe(true);
  const namesTheFolder = { status: 0, stderr: expect.stringContaining('the local folder ".promptpack"') };
  expect(run("hub register-file spec.yaml team here")).toMatchObject(namesTheFolder);
  expect(run("hub namespace set team --protect production")).toMatchObject(namesTheFolder);
  expect(run("hub import -", { input: run("hub export").stdout })).toMatchObject(namesTheFolder);
  expect(JSON.parse(run("hub list --json --data .promptpack", { env }).stdout)).toMatchObject([{ name: "here" }]);
});

test.each([
  ["hub remove team/p", "--all"],
  ["hub rollback team/p", "the version to go back to"],
  ["hub import", "--from-promptdb"],
  ["hub key create k --grant team", "namespace=level"],
  ["publish --env prod", "go with --pack"],
])("%s is wrong usage", (args, message) => {
  expect(project().run(args)).toMatchObject(failure(message, 2));
});
