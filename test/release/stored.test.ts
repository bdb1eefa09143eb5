import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { validate } from "promptpack/compiler";
import { openHub } from "promptpack/hub";
import { describe, expect, onTestFinished, test } from "vitest";
import { BIN } from "../cli/project.js";
import { hasPostgres, startPostgres } from "../support/backends.js";
import { tempProject } from "../support/project.js";
import { askFeatures, askHub, askPack, askProject } from "./questions.js";

const ROOT = join(import.meta.dirname, "stored");

describe.each(readdirSync(ROOT))("what was stored as %s", (name) => {
  const folder = join(ROOT, name);
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const answers = JSON.parse(read("answers.json"));

  /** Opening may migrate, so it happens in a copy. */
  function copyOfHub() {
    const data = tempProject();
    cpSync(join(folder, "hub"), data, { recursive: true });
    return data;
  }

  async function expectWhole(hub) {
    try {
      expect(await askHub(hub)).toMatchObject(answers.hub);
      const { version } = await hub.publish({
        namespace: "acme/shared",
        name: "tone",
        kind: "fragment",
        files: { "fragments/tone.md": "New." },
      });
      expect(version.revision).toBe(3);
    } finally {
      await hub.close();
    }
  }

  test("the pack is valid, has its hash and renders the same", async () => {
    expect(validate(JSON.parse(read("support.pack.json")))).toEqual([]);
    expect(await askPack(folder, answers.calls)).toMatchObject(answers.pack);
  });

  if (answers.features) {
    test("the pack with markers, settings and other tools' formats renders the same", async () =>
      expect(await askFeatures(folder, answers.features.calls)).toMatchObject(answers.features.renders));
  }

  test("the lockfile builds the same text", async () => expect(await askProject(folder)).toEqual(answers.project));

  test("the recorded responses are found", () => {
    const output = execFileSync(process.execPath, [BIN, "test"], { cwd: join(folder, "project"), encoding: "utf8" });
    expect(output).toContain("1 passed, 0 failed");
  });

  test("the SQLite hub is whole, and takes new versions", async () =>
    expectWhole(await openHub({ data: copyOfHub() })));

  test("the hub's export is whole", async () => {
    const hub = await openHub({ data: tempProject() });
    const records = read("hub-export.jsonl").trim().split("\n");
    expect((await hub.importRecords(records.map((line) => JSON.parse(line)))).failed).toEqual([]);
    await expectWhole(hub);
  });

  test.skipIf(!hasPostgres)("the PostgreSQL hub is whole, and takes new versions", async () => {
    const server = await startPostgres();
    onTestFinished(() => server.stop());
    const { statements, tables } = JSON.parse(read("hub-postgres.json"));
    const client = new pg.Client(server.url);
    await client.connect();
    for (const statement of statements) await client.query(statement);
    for (const [table, rows] of Object.entries(tables)) {
      const insert = `insert into ${table} select * from json_populate_recordset(null::${table}, $1)`;
      await client.query(insert, [JSON.stringify(rows)]);
    }
    await client.end();
    await expectWhole(await openHub({ data: copyOfHub(), databaseUrl: server.url }));
  });
});
