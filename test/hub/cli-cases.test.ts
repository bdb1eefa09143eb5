import { expect, test } from "vitest";
import { configOf, folderHub, projectOn } from "./cli-hubs.js";

test("a prompt is published without its cases and checks, and renders", async () => {
  const { json, ok } = projectOn(await folderHub(), {
    ...configOf({ namespace: "acme" }),
    "prompts/ask.md": "---\ntests: [{ cases: rows.yaml, response: { check: ./check.ts } }]\n---\nHi",
    "prompts/rows.yaml": "- { name: first, description: Private., input: Private. }\n",
    "prompts/check.ts": "export default () => true;",
  });
  expect(ok("publish")).not.toContain("rows");
  expect(json("hub render acme/ask").prompt.messages).toEqual([{ role: "system", content: "Hi" }]);
});
