import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { eventually, openTab, panelText } from "./panels.js";
import { partsOf } from "./shop.js";
import { openHubStudio, openStudio } from "./support.js";

test("a new variant of a dotprompt file keeps its roles, and stays a variant when its prompt gains a test", async (context) => {
  const text = "---\nmodel: googleai/gemini-2.5-flash\n---\nTell a story.\n";
  const { page, cwd } = await openStudio(context, { "prompts/story.prompt": text });
  const { button } = partsOf(page);
  await button("Manage story").click();
  await button("Add a variant…").click();
  await page.getByRole("dialog").getByLabel("Model").fill("llama*");
  await button("Add").click();
  await page.getByRole("textbox", { name: "Source of prompts/story.llama.prompt" }).waitFor();
  await eventually(() => panelText(page)).toMatch(/variant llama.*USER.*Tell a story/s);

  await page.getByLabel("File", { exact: true }).selectOption("story.prompt");
  await openTab(page, "Generate");
  await button("Save as test…").click();
  await page.getByLabel("What it shows").fill("tells");
  await button("Save test").click();
  await page.getByText("Saved the test").waitFor();
  expect(Object.keys((await compile({ cwd })).pack.prompts)).toEqual(["story"]);
});

test("a rollback shows each alias its own change, with a new phrase in one piece", async (context) => {
  const { page, hub, apiKey } = await openHubStudio(context);
  const publish = (text) => hub.publish({ namespace: "acme", name: "greet", files: { "prompts/greet.md": text } });
  await publish("Please sign as Ada.\n");
  await publish("Please never promise refunds.\n");
  await hub.setAlias("acme/greet", "production");
  await publish("Bye.\n");
  await page.getByLabel("Key").fill(apiKey);
  await page.getByRole("button", { name: "Sign in" }).click();
  await openTab(page, "Versions");
  await page.getByRole("listitem", { name: "1.0.0" }).getByRole("button", { name: "Roll back" }).click();
  await page.getByLabel("Also move production").check();
  const diff = page.getByRole("region", { name: "Changes for production" }).locator(".word-diff");
  await eventually(() => diff.locator("del").allTextContents()).toEqual(["never promise refunds"]);
  expect(await diff.locator("ins").allTextContents()).toEqual(["sign as Ada"]);
});
