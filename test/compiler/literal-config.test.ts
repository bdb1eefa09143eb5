import { join } from "node:path";
import { expect, test } from "vitest";
import { importModule } from "../../src/compiler/project/config-module.js";
import { literalConfig } from "../../src/compiler/project/literal-config.js";
import { tempProject } from "../support/project.js";

const config = (data) => `import { defineConfig } from "promptpack";\n\nexport default defineConfig(${data});\n`;

test.each([
  '{\n  id: "a",\n  // Why (not).\n  strict: true,\n  include: ["prompts", "a//b"],\n}',
  '[{ id: \'it\\\'s\', /* c */ maxTokens: 10 }, { "id": "é\\u00e9\\n", vars: { n: -1.5, none: null } }],',
  '{\r\n  id: "first", // c\r\n}, { id: "second" }',
])("plain data is read as esbuild's bundle gives it: %j", async (data) => {
  const root = tempProject({ "config.ts": config(data) });
  const bundled = await importModule(join(root, "config.ts"), () => {});
  expect(literalConfig(config(data))).toEqual(bundled.default);
});

test.each([
  "{ id: process.env.ID }",
  "{ id: `a` }",
  '{ id: "a" as const }',
  "{ id }",
  "{ id: trueName }",
  "{ validators: { a: () => true } }",
  '{ id: "a" }); other({}',
  '{ id: "a" } // ',
  '{ id: "a" "b" }',
])("anything else is left to esbuild: %j", (data) => {
  expect(literalConfig(config(data))).toBeUndefined();
});
