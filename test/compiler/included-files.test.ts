import { join } from "node:path";
import { expect, test } from "vitest";
import { Session } from "../../src/compiler/project/session.js";
import { Sources } from "../../src/compiler/project/sources.js";
import { buildBundle } from "../../src/compiler/publish/bundle.js";
import { bundle } from "../../src/compiler/publish/publications.js";
import { dialects } from "../../src/dialects/index.js";
import { memoryFiles } from "../../src/support/files.js";
import { open, tempProject, writeFiles } from "../support/project.js";

const FILES = {
  "prompts/p.prompty": `---\nmodel:\n  options: \${file:options.json}\n  connection: \${file:keys.json}\n---\nuser:\n{% include "shared/tone.txt" %}`,
  "prompts/options.json": '{"temperature": 1}',
  "prompts/keys.json": '{"apiKey": "secret"}',
  "shared/tone.txt": "{{ 'calm' | upper }}",
};
const load = (pack) => open(pack, { dialects }).load("p");

test("a rebuild sees a change to each file that a prompt reads", async () => {
  const cwd = tempProject(FILES);
  const session = new Session({ cwd });
  const first = await session.build();
  expect(first.inputs().files).toContain(join(cwd, "shared/tone.txt"));
  expect(load(first.pack)).toMatchObject({ parameters: { temperature: 1 }, messages: [{ content: "CALM" }] });
  writeFiles(cwd, { "shared/tone.txt": "warm" });
  expect(load((await session.build()).pack).messages[0].content).toBe("warm");
  writeFiles(cwd, { "prompts/options.json": '{"temperature": 0}' });
  expect(load((await session.build()).pack).parameters).toEqual({ temperature: 0 });
});

test("a prompt is published with the files that it reads, and without its connection's", () => {
  const [{ input }, ...others] = bundle(new Sources(memoryFiles(new Map(Object.entries(FILES)))), "team");
  expect(others).toEqual([]);
  expect(Object.keys(input.files).sort()).toEqual(["prompts/options.json", "prompts/p.prompty", "shared/tone.txt"]);
  const { pack, diagnostics } = buildBundle(input);
  expect(diagnostics).toEqual([]);
  expect(load(pack)).toMatchObject({ parameters: { temperature: 1 }, messages: [{ role: "user", content: "CALM" }] });
});
