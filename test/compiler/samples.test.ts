import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CATALOGUE } from "../../src/compiler/diagnostics/catalogue/index.js";
import { compile, formatDiagnostics } from "../../src/compiler/index.js";

const root = `${import.meta.dirname}/../samples`;
const samples = readdirSync(root);

test.each(samples)("%s", async (name) => {
  const cwd = `${root}/${name}`;
  const options = existsSync(`${cwd}/options.json`) ? JSON.parse(readFileSync(`${cwd}/options.json`, "utf8")) : {};
  const { pack, diagnostics } = await compile({ cwd, ...options });
  await expect(formatDiagnostics(diagnostics)).toMatchFileSnapshot(`${cwd}/expected.txt`);
  expect(pack === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
});

test("every diagnostic of sources has a sample", () => {
  const shown = samples.map((name) => readFileSync(`${root}/${name}/expected.txt`, "utf8")).join("");
  // The others come from `validate` and `publish`, whose own tests show them.
  const { Packs: _packs, Publishing: _publishing, ...ofSources } = CATALOGUE;
  const codes = Object.values(ofSources).flatMap((entries) => entries.map(({ code }) => code));
  // Only the `check` command compares a module with its sources.
  expect(codes.filter((code) => !shown.includes(`[${code}]`))).toEqual(["module-stale"]);
});
