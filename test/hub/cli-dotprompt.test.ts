import { expect, test } from "vitest";
import { configOf, folderHub, projectOn } from "./cli-hubs.js";

test("a dotprompt folder renders from a hub as it does from its files", async () => {
  const { json, ok } = projectOn(await folderHub(), {
    ...configOf({ namespace: "acme" }),
    "prompts/ask.prompt": '{{role "system"}}Be {{> tone}}.\n{{role "user"}}Hi',
    "prompts/_tone.prompt": "very {{> word}}",
    "prompts/_word.prompt": "kind",
  });
  ok("publish");
  expect(json("hub render acme/ask").prompt.messages).toEqual([
    { role: "system", content: "Be very kind.\n" },
    { role: "user", content: "Hi" },
  ]);
});
