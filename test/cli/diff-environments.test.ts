import { expect, test } from "vitest";
import { committed } from "./repository.js";

const inProd = (text) => `Hello\n#ECP-IF-ENV prod\n${text}\n#ECP-NOT-ENV\n`;
const FIRST_BLOCK = { bump: "major", message: expect.stringContaining("first environment block") };

test.each([
  ["the prompt", "prompts/p.md", ""],
  ["the prompt, with another environment named", "prompts/p.md", " --env dev"],
  ["a fragment", "fragments/f.md", ""],
])("a first environment block in %s is major", (_where, file, flags) => {
  const { write, run } = committed({ "prompts/p.md": "{{> f}}", "prompts/q.md": "Q", "fragments/f.md": "Hello\n" });
  write(file, inProd("Live."));
  const { status, stdout } = run(`diff git:HEAD --check --json${flags}`);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).changes.filter(({ bump }) => bump === "major")).toMatchObject([
    { ...FIRST_BLOCK, path: ["prompts", "p"] },
  ]);
});

test("without --env every environment is compared, and a change names those that have it", () => {
  const { write, run } = committed({ "prompts/p.md": inProd("Live.") });
  write("prompts/p.md", inProd("Live, for {{who}}."));
  expect(JSON.parse(run("diff git:HEAD --json").stdout).changes).toContainEqual(
    expect.objectContaining({ bump: "major", message: expect.stringMatching(/"who".*\(in "prod"\)/) }),
  );
  expect(JSON.parse(run("diff git:HEAD --json --env dev").stdout).bump).toBe("none");
});
