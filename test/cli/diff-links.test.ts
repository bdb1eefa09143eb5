import { join } from "node:path";
import { expect, test } from "vitest";
import { committed } from "./repository.js";

const TONE = "packages/brand/fragments/tone.md";
const CONFIG = "app/promptpack.config.json";
const DIFF = `diff git:HEAD --check --json -c ${CONFIG}`;
const FILES = { "app/prompts/p.md": "{{> tone}}", "packages/brand/package.json": "{}", [TONE]: "Be kind." };
const including = (folder) => JSON.stringify({ id: "app", include: ["prompts", folder] });

function expectMajorOnEdit({ run, write, read }) {
  expect(run(DIFF)).toMatchObject({ status: 0, stderr: "" });
  write(TONE, "Be kind to {{customer}}.");
  const { status, stdout } = run(DIFF);
  expect([status, JSON.parse(stdout).bump, read(TONE)]).toEqual([1, "major", "Be kind to {{customer}}."]);
}

test.each([
  ["at the top", "../node_modules/@acme/brand", { "node_modules/@acme/brand": "../../packages/brand" }],
  ["beside the project", "node_modules/brand", { "app/node_modules/brand": "../../packages/brand" }],
  [
    "through a store",
    "node_modules/brand",
    {
      "app/node_modules/brand": "../../node_modules/.store/brand",
      "node_modules/.store/brand": "../../packages/brand",
    },
  ],
])("a workspace's link %s leads to the commit's fragment", (_where, folder, links) => {
  expectMajorOnEdit(committed({ ...FILES, [CONFIG]: including(`${folder}/fragments`) }, links));
});

test("so do an absolute link and an absolute include", () => {
  for (const isLinked of [true, false]) {
    const demo = committed(FILES);
    const brand = join(demo.cwd, "packages/brand");
    if (isLinked) demo.link("app/shared", brand);
    demo.write(CONFIG, including(join(isLinked ? "shared" : brand, "fragments")));
    demo.git("add", ".");
    demo.git("commit", "-m", "Include");
    expectMajorOnEdit(demo);
  }
});

test("an installed package is the same on both sides", () => {
  const { run } = committed({
    "app/prompts/p.md": "{{> tone}}",
    "node_modules/brand/fragments/tone.md": "Be kind.",
    [CONFIG]: including("../node_modules/brand/fragments"),
  });
  expect(JSON.parse(run(DIFF).stdout)).toEqual({ bump: "none", changes: [] });
});
