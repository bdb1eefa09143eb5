import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ProjectService } from "../../src/compiler/service.js";
import { open, tempProject } from "../support/project.js";

const FILES = { "prompts/greet.md": "Hello. {{> tone}}\n", "fragments/tone.md": "Be kind.\n" };

const overlaysOf = (files) => new Map(Object.entries(files));
const textOf = (pack, name = "greet") => open(pack).loadWithVars(name, {}).systemPrompt.trim();

async function snapshotOf(files) {
  const service = new ProjectService({ cwd: tempProject(files) });
  return service.snapshots(await service.build())[0];
}

test("a build reads unsaved text and new files, writes nothing, and leaves no trace in the next", async () => {
  const cwd = tempProject(FILES);
  const service = new ProjectService({ cwd });
  const edited = await service.build(overlaysOf({ "fragments/tone.md": "Be brief.\n", "prompts/part.md": "Bye.\n" }));
  expect(textOf(edited.pack)).toBe("Hello. Be brief.");
  expect(textOf(edited.pack, "part")).toBe("Bye.");
  expect(readFileSync(`${cwd}/fragments/tone.md`, "utf8")).toBe("Be kind.\n");
  expect(readdirSync(cwd).sort()).toEqual(["fragments", "prompts"]);

  const saved = await service.build();
  expect(Object.keys(saved.pack.prompts)).toEqual(["greet"]);
  expect(textOf(saved.pack)).toBe("Hello. Be kind.");
});

test("a snapshot lists the entries, and what each uses", async () => {
  const snapshot = await snapshotOf(FILES);
  const entries = snapshot.entries();
  expect([...entries.keys()]).toEqual(["prompt:greet", "fragment:tone:fragments/tone.md"]);
  expect(snapshot.uses(entries.get("prompt:greet")).map(({ name }) => name)).toEqual(["tone"]);
});

test("a preview takes text that is newer than the build, and a fault elsewhere does not hold it up", async () => {
  const snapshot = await snapshotOf({ ...FILES, "prompts/broken.md": "{{> absent}}\n" });
  expect(snapshot.diagnostics().map(({ code }) => code)).toEqual(["fragment-missing"]);

  const preview = snapshot.preview("prompt:greet", { overlays: overlaysOf({ "fragments/tone.md": "Be brief.\n" }) });
  expect(preview.diagnostics).toEqual([]);
  expect(textOf(preview.pack)).toBe("Hello. Be brief.");
  expect(snapshot.preview("prompt:broken").pack).toBeUndefined();
  expect(snapshot.preview("prompt:absent")).toBeUndefined();
});
