import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../support/project.js";
import { openEditor } from "./editor.js";
import { SHOP } from "./shop.js";

const SOON = { timeout: 20_000 };

test("a fault shows as it is typed, and goes with the unsaved buffer", async () => {
  const editor = await openEditor(SHOP);
  expect(await editor.faults()).toEqual({});
  await editor.type("prompts/reply.yaml", SHOP["prompts/reply.yaml"].replace("> tone", "> tome"));
  const [fault] = (await editor.diagnostics())["prompts/reply.yaml"];
  expect(fault).toMatchObject({ code: "fragment-missing", severity: 1, range: { start: { line: 4 } } });
  expect(fault.message).toBe('There is no fragment "tome".\nDid you mean "tone"?');
  await editor.close("prompts/reply.yaml");
  expect(await editor.faults()).toEqual({});
});

test("an edited fragment breaks the prompts that use it, open or not", async () => {
  const editor = await openEditor(SHOP);
  await editor.type("fragments/tone.md", "---\nname: voice\n---\n😀 {{compny}}");
  const [fault] = (await editor.diagnostics())["fragments/tone.md"];
  expect(editor.documentOf("fragments/tone.md").getText(fault.range)).toContain("compny");
  expect(fault.relatedInformation[0].message).toBe("included from here");

  writeFiles(editor.root, {
    "fragments/sign.md": "---\nname: signature\n---\nBye.",
    "prompts/bye.md": "{{> signature}}",
  });
  await editor.type("fragments/sign.md", "---\nname: other\n---\nBye.");
  expect((await editor.faults())["prompts/bye.md"]).toEqual([expect.stringContaining("fragment-missing")]);
});

test("changes on disk are followed", async () => {
  const editor = await openEditor({ "prompts/a.md": "{{> sign}}" });
  expect(Object.keys(await editor.faults())).toEqual(["prompts/a.md"]);
  writeFiles(editor.root, { "fragments/sign.md": "Bye." });
  await expect.poll(editor.faults, SOON).toEqual({});
  rmSync(join(editor.root, "fragments"), { recursive: true });
  await expect.poll(editor.faults, SOON).toHaveProperty(["prompts/a.md"]);
  writeFiles(editor.root, { "promptpack.config.json": '{ "include": 3 }' });
  await expect.poll(editor.faults, SOON).toHaveProperty(["promptpack.config.json"]);
});

test("each project of a workspace is checked alone, and other files are left in peace", async () => {
  const editor = await openEditor({
    "a/promptpack.config.json": "{}",
    "a/prompts/p.md": "{{> only_in_b}}",
    "a/docs/prompts/notes.md": "{{#if",
    "b/prompts/p.md": "{{> only_in_b}} {{#if",
    "b/fragments/only_in_b.md": "Hello.",
    ".github/prompts/review.prompt.md": "{{#if",
    "README.md": "{{#if",
  });
  expect(Object.keys(await editor.faults())).toEqual(["a/prompts/p.md"]);
  const strangers = ["README.md", "a/docs/prompts/notes.md", ".github/prompts/review.prompt.md"];
  for (const file of ["b/prompts/p.md", ...strangers]) await editor.type(file);
  expect(Object.keys(await editor.faults())).toEqual(["a/prompts/p.md", "b/prompts/p.md"]);
  for (const file of strangers) expect(await editor.ask("completion", file, "{{#‸if")).toEqual([]);

  const event = { added: [], removed: [{ name: "", uri: editor.uriOf(".") }] };
  for (const file of ["b/prompts/p.md", ...strangers]) await editor.close(file);
  await editor.client.sendNotification("workspace/didChangeWorkspaceFolders", { event });
  expect(await editor.faults()).toEqual({});
});

test("a file from outside the editor's folders opens no project", async () => {
  const files = { "mine/README.md": "", "other/promptpack.config.json": "{}", "other/prompts/p.md": "{{#if" };
  const editor = await openEditor(files, { folders: ["mine"] });
  await editor.type("other/prompts/p.md");
  expect(await editor.faults()).toEqual({});
});

test("a project of fragments for a hub needs no prompt, and any other is told so in its config", async () => {
  const editor = await openEditor({
    "library/promptpack.config.json": '{ "hub": { "url": "http://127.0.0.1:1", "namespace": "acme" } }',
    "library/fragments/tone.md": "Be kind.",
    "empty/promptpack.config.json": "{}",
  });
  expect(await editor.faults()).toEqual({ "empty/promptpack.config.json": ["project-empty "] });
});
