import { expect, test } from "vitest";
import { configOf, folderHub, projectOn } from "./cli-hubs.js";

const CONFIG = configOf({ namespace: "acme" });

test("a file that holds a credential is not published", async () => {
  const { call } = projectOn(await folderHub(), {
    ...CONFIG,
    "prompts/a.prompt": "---\nconfig:\n  apiKey: hush\n---\nA",
    "prompts/b.prompty": "---\nmodel:\n  configuration:\n    key: hush\n---\nB",
    "prompts/c.prompty": `---\nmodel:\n  connection: { kind: key, apiKey: "\${env:KEY}" }\n---\nC`,
  });
  const { published, diagnostics } = JSON.parse(call("publish --json").stdout);
  const refused = diagnostics.filter(({ code }) => code === "publish-credential");
  expect(published).toEqual([]);
  expect(refused.map(({ file, line }) => `${file}:${line}`)).toEqual(["prompts/a.prompt:3", "prompts/b.prompty:4"]);
  expect(call("publish prompts/c.prompty").status).toBe(0);
});

test("of a library, only the fragments that the project needs are published", async () => {
  const { json } = projectOn(await folderHub(), {
    "promptpack.config.json": JSON.stringify({
      include: ["prompts", "fragments", "brand"],
      hub: { namespace: "acme" },
    }),
    "prompts/a.md": "{{> tone}}",
    "fragments/spare.md": "Ours",
    "node_modules/brand/fragments/tone.md": "Warm",
    "node_modules/brand/fragments/legal.md": "Unused",
  });
  expect(json("publish").published.map(({ name }) => name)).toEqual(["spare", "tone", "a"]);
});
