import { symlinkSync } from "node:fs";
import { join, win32 } from "node:path";
import { expect, test } from "vitest";
import { normalPath } from "../../src/support/files.js";
import { project } from "./project.js";

test("a fault under an absolute include is reported at its file", () => {
  const { cwd, write, run } = project({ "shared/a.md": "{{#if" });
  symlinkSync(cwd, `${cwd}-link`);
  for (const root of [cwd, `${cwd}-link`]) {
    write("app/promptpack.config.json", JSON.stringify({ include: [join(root, "shared")] }));
    expect(run("check -c app --format github").stdout).toMatch(/^::error file=shared\/a\.md,line=1,/);
    expect(JSON.parse(run("check -c app --json").stdout).diagnostics[0].file).toBe(join(root, "shared/a.md"));
  }
});

test.each([
  ["\\\\server\\share\\app", "prompts\\a.md"],
  ["\\\\server\\share\\app", "..\\shared\\a.md"],
  ["C:\\app", "\\\\server\\share\\a.md"],
  ["\\\\server\\share\\app", "D:\\shared\\a.md"],
  ["\\\\?\\C:\\app", "a.md"],
])("%s and %s give the file that Windows would open", (folder, file) => {
  expect(normalPath(folder, file)).toBe(win32.resolve(folder, file).replaceAll("\\", "/"));
});
