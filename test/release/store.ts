// Stores what the built package writes, for every later release to open: npx tsx test/release/store.ts NAME
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import pg from "pg";
import { openHub } from "promptpack/hub";
import { startPostgres } from "../support/backends.js";
import { FEATURE_CALLS, FEATURE_SOURCES } from "./features.js";
import { ADMIN_KEY, askFeatures, askHub, askPack, askProject } from "./questions.js";

const folder = join(import.meta.dirname, "stored", process.argv[2]);
// This fails if the folder exists: what a release stored never changes.
mkdirSync(folder);
const at = (path) => join(folder, path);
const write = (path, text) => {
  mkdirSync(dirname(at(path)), { recursive: true });
  writeFileSync(at(path), text);
};
const writeJson = (path, value) => write(path, `${JSON.stringify(value, null, 1)}\n`);
const promptpack = (...args) => execFileSync(process.execPath, ["dist/lib/cli.js", ...args], { stdio: "inherit" });

async function fill(hub) {
  const publish = (namespace, name, rest) => hub.publish({ namespace, name, author: "support team", ...rest });
  const tone = (text) => publish("acme/shared", "tone", { kind: "fragment", files: { "fragments/tone.md": text } });
  const files = {
    "triage.md": 'Sort tickets for {{company}} in {{region}}.\n{{ import "tone@^1.0" }}\n',
    "triage.gpt-4o.md": "---\nname: triage\nvariant: gpt-4o\n---\nSort in Markdown for {{company}} in {{region}}.\n",
  };
  await hub.ensureAdminKey(ADMIN_KEY);
  await hub.setNamespace("acme/shared", { visibility: "public", description: "Größen & 語" });
  await hub.setNamespace("acme/support", { uses: ["acme/shared"], protectedAliases: ["production"] });
  await hub.createWebhook({ namespace: "acme/*", url: "https://example.invalid/hook", actions: ["alias.move"] });
  await hub.createKey("ci", [{ namespace: "acme/support", level: "write" }], { expiresAt: "2999-01-01" });
  await hub.setEnvironment("acme/support", "prod", { region: "uk" });
  await tone("Be warm.\n");
  await publish("acme/support", "triage", { files, alias: "production", label: "launch", metadata: { team: "cx" } });
  await hub.addAsset("acme/support/triage", { name: "notes.txt" }, Buffer.from("The bytes of an asset."));
  await tone("Be warm and brief.\n");
  await publish("acme/support", "triage", { files, alias: "production", changelog: "Follow the new tone" });
  await hub.rollback("acme/support/triage:1.0.0");
  await publish("acme/support", "support", { pack: JSON.parse(readFileSync(at("support.pack.json"), "utf8")) });
  await hub.saveDraft("acme/support/triage", { files: { "triage.md": "Unfinished {{#if" } });
  await hub.revokeKey((await hub.createKey("retired", [{ namespace: "acme/*", level: "read" }])).id);
}

/** The statements that made the tables, and their rows. */
async function dumpPostgres(records) {
  const server = await startPostgres();
  const [statements, tables, { query }] = [[], {}, pg.Client.prototype];
  pg.Client.prototype.query = function (text, ...rest) {
    if (/^(?:create|alter|drop) /.test(text)) statements.push(text);
    return query.call(this, text, ...rest);
  };
  const hub = await openHub({ databaseUrl: server.url, blobRoot: at("hub/blobs") });
  await hub.importRecords(records);
  await hub.close();
  const client = new pg.Client(server.url);
  await client.connect();
  for (const { tablename } of (await client.query("select tablename from pg_tables where schemaname = 'public'"))
    .rows) {
    tables[tablename] = (await client.query(`select * from ${tablename}`)).rows;
  }
  await client.end();
  await server.stop();
  return { statements, tables };
}

const calls = [
  ["answer_from_help", { articles: [{ title: "Returns", text: " Within 30 days. " }] }],
  ["damage", { complaint: "It is cracked.", photo_url: "https://example.com/lamp.png" }],
  ["handover", { ticket: { id: 7, subject: "Late", tags: ["delivery", "vip"] } }],
  ["quote", { item: "lamp", price: 1234.5 }],
  ["refund", { company: "Acme", order: { id: "A-1", items: [{ title: "Lamp", price: 0 }] } }],
  ["reply", { company: "Acme", question: "Where is it?", history: [{ role: "user", content: "Hi" }] }, "llama3"],
  ["survey", { customer: "a member", topics: ["speed"] }],
  ["triage", { company: "Acme", region: "uk", vip: true }, "claude-sonnet-4-5"],
  ["triage", { company: "Acme" }, "gpt-4o"],
];
promptpack("compile", "--out", at("support.pack.json"));
for (const [path, text] of Object.entries(FEATURE_SOURCES)) write(`features/${path}`, text);
write("features/promptpack.config.json", '{ "id": "features" }');
promptpack("compile", "--config", at("features/promptpack.config.json"), "--out", at("features.pack.json"));
rmSync(at("features"), { recursive: true });
const hub = await openHub({ data: at("hub") });
await fill(hub);
const answers = await askHub(hub);
await hub.close();

write("project/promptpack.config.json", '{ "id": "app", "hub": { "namespace": "acme/shared" } }\n');
write(
  "project/prompts/reply.md",
  '---\ntests: [{ name: answers, response: { matches: "." } }]\n---\nReply.\n{{ import "tone@^1.0" }}\n',
);
promptpack("install", "--config", at("project/promptpack.config.json"), "--data", at("hub"));
promptpack(
  "test",
  "--config",
  at("project/promptpack.config.json"),
  "--provider",
  "mock",
  "--model",
  "demo",
  "--record",
);
promptpack("hub", "export", at("hub-export.jsonl"), "--data", at("hub"));
const lines = readFileSync(at("hub-export.jsonl"), "utf8").trim().split("\n");
writeJson("hub-postgres.json", await dumpPostgres(lines.map((line) => JSON.parse(line))));
for (const file of ["hub.sqlite3-wal", "hub.sqlite3-shm", ".gitignore"]) rmSync(at(`hub/${file}`));
writeJson("answers.json", {
  calls,
  pack: await askPack(folder, calls),
  features: { calls: FEATURE_CALLS, renders: await askFeatures(folder, FEATURE_CALLS) },
  project: await askProject(folder),
  hub: answers,
});
