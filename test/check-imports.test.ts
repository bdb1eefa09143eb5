import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function check(files) {
  const root = mkdtempSync(join(tmpdir(), "promptpack-imports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return spawnSync(process.execPath, ["--import", "tsx", "scripts/check-imports.ts", root], { encoding: "utf8" });
}

test("imports that point the right way pass", () => {
  const result = check({
    "runtime/a.ts": 'import type { Pack } from "../format/index.js";\nawait import("node:fs");',
    "runtime/b.ts": '// import "yaml";\nexport const text = `\nimport { a } from "../cli/a.js";\n`;',
    "compiler/data/a.ts": 'import "yaml";\nimport "../../format/a.js";\nimport "../../engine/a.js";',
    "cli/a.ts": 'await import("../studio/a.js");',
  });
  expect(result).toMatchObject({ status: 0, stderr: "" });
});

test("each wrong import fails, with its file and the reason", () => {
  const cases = [
    ["adapters/a.ts", 'export * from "../dialects/a.js";', "adapters may not import dialects"],
    ["client/a.ts", 'import type {\n  A,\n} from "../hub/a.js";', "client may not import hub"],
    ["compiler/a.ts", 'import "../../scripts/a.js";', "from outside the sources"],
    ["engine/a.ts", 'import "promptpack/compiler";', "by relative path"],
    ["format/a.ts", 'export type * from "../runtime/a.js";', "format may not import runtime"],
    ["runtime/a.ts", 'import { a } from "../format/a.js";', "only types from format"],
    ["runtime/b.ts", 'import "yaml";', "no dependencies"],
    ["runtime/c.ts", 'import { readFile } from "fs";', "no static import of a Node built-in"],
    ["studio/a.tsx", 'await import("../cli/a.js");', "studio may not import cli"],
    ["utils/a.ts", "", "has no row"],
  ];
  const { status, stderr } = check(Object.fromEntries(cases));
  expect(status).toBe(1);
  expect(stderr.trim().split("\n")).toEqual(
    cases.map(([file, , reason]) => expect.stringMatching(`${file}: .*${reason}`)),
  );
});
