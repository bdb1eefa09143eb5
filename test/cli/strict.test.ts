import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { project } from "./project.js";

const MISSPELT = "---\nvariables: [{ name: company }]\ntests: [{ prompt: { contains: Hi } }]\n---\nHi {{compnay}}";
const FILES = { "promptpack.config.json": '{ "strict": true }', "prompts/greet.md": MISSPELT };

test.each(["compile", "check", "test", "render greet", "run greet --provider mock"])(
  "strict in the config fails %s",
  (command) => {
    expect(project(FILES).run(command)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("error[variable-undeclared]"),
    });
  },
);

test("each pack has its own strict, which an option replaces and no pack records", async () => {
  const { cwd } = project({ "prompts/greet.md": MISSPELT, "good/a.md": "Hi" });
  const config = [{ id: "a", strict: true, include: ["good"] }, { id: "b" }];
  expect((await compile({ cwd, config })).packs).toHaveLength(2);
  expect((await compile({ cwd, config, strict: true })).packs).toEqual([]);
  expect((await compile({ cwd, config: { strict: true } })).packs).toEqual([]);
  const { pack } = await compile({ cwd, config: { strict: true }, strict: false });
  expect(pack).toEqual((await compile({ cwd })).pack);
  expect(pack).toBeDefined();
});
