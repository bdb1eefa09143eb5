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
    "template/a.ts": 'import type { Pack } from "../format/index.js";\nimport type { A } from "./source/a.js";',
    "template/source/a.ts": 'import "semver";\nimport "node:path";',
    "dialects/a.ts": 'import "../template/a.js";',
    "hub/a.ts": 'import "../compiler/index.js";\nimport "../compiler/service.js";\nimport "../support/a.js";',
    "cli/a.ts": 'await import("../studio/a.js");',
  });
  expect(result).toMatchObject({ status: 0, stderr: "" });
});

test("each wrong import fails, with its file and the reason", () => {
  const cases = [
    ["adapters/a.ts", 'export * from "../dialects/a.js";', "adapters may not import dialects"],
    ["adapters/b.ts", 'import "../support/a.js";', "adapters may not import support"],
    ["cli/a.ts", 'await import("../compiler/build.js");', "only through compiler/index.ts and compiler/service.ts"],
    ["client/a.ts", 'import type {\n  A,\n} from "../hub/a.js";', "client may not import hub"],
    ["compiler/a.ts", 'import "../../scripts/a.js";', "from outside the sources"],
    ["engine/a.ts", 'import "promptpack/compiler";', "by relative path"],
    ["format/a.ts", 'export type * from "../runtime/z.js";', "format may not import runtime"],
    ["hub/a.ts", 'import type { A } from "../compiler/service/a.js";', "only through"],
    ["plugins/a.ts", 'import "../hub/a.js";', "plugins may not import hub"],
    ["runtime/a.ts", 'import { a } from "../format/a.js";', "only types from format"],
    ["runtime/b.ts", 'import "yaml";', "no dependencies"],
    ["runtime/c.ts", 'import { readFile } from "fs";', "no static import of a Node built-in"],
    ["runtime/d.ts", 'import "../template/source/a.js";', "takes only its types"],
    ["studio/a.tsx", 'await import("../cli/a.js");', "studio may not import cli"],
    ["template/a.ts", 'import "yaml";', "no dependencies"],
    ["template/b.ts", 'await import("node:fs");', "no import of a Node built-in"],
    ["template/c.ts", 'import "./source/a.js";', "takes only its types"],
    ["template/d.ts", 'import "../runtime/a.js";', "template may not import runtime"],
    ["template/source/a.ts", 'import { a } from "../../format/a.js";', "only types from format"],
    ["utils/a.ts", "", "has no row"],
  ];
  const { status, stderr } = check(Object.fromEntries(cases));
  expect(status).toBe(1);
  expect(stderr.trim().split("\n")).toEqual(
    cases.map(([file, , reason]) => expect.stringMatching(`${file}: .*${reason}`)),
  );
});

test("a cycle fails with its way, whether it is of values, of types or loaded on demand", () => {
  const { status, stderr } = check({
    "cli/a.ts": 'import "./b.js";',
    "cli/b.ts": 'await import("./a.js");',
    "engine/a.ts": 'import "./b.js";\nimport "./c.js";',
    "engine/b.ts": 'import "./c.js";',
    "engine/c.ts": "",
    "studio/a.ts": 'export * from "./b.js";',
    "studio/b.tsx": 'import "./c.js";',
    "studio/c.ts": 'import type { A } from "./a.js";',
  });
  expect(status).toBe(1);
  expect(
    stderr
      .trim()
      .split("\n")
      .map((line) => line.split("is in a cycle: ")[1]),
  ).toEqual(["cli/a.ts -> cli/b.ts -> cli/a.ts", "studio/a.ts -> studio/b.tsx -> studio/c.ts -> studio/a.ts"]);
});
