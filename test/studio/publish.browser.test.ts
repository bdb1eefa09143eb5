import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { editorText, eventually, openTab, replaceEditorText } from "./panels.js";
import { partsOf } from "./shop.js";
import { hubWithStudio, openHubStudio, openStudio } from "./support.js";

const REF = "acme/greet";
const FILE = "prompts/greet.md";

const press = (scope, name) => scope.getByRole("button", { name }).click();
const confirm = (page, name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
const marked = (scope, tag) => scope.locator(`.word-diff ${tag}`).allTextContents();

test("a project ships only what the review shows, and a rollback takes the alias along", async (context) => {
  const { url, apiKey, hub } = await hubWithStudio(context);
  const files = {
    "promptpack.config.json": JSON.stringify({ id: "shop", hub: { url, namespace: "acme" } }),
    [FILE]: "Hello. {{> tone}}",
    "fragments/tone.md": "Be kind and brief.",
  };
  const { page, cwd, expectAccessible } = await openStudio(context, files, { hub: { url, apiKey } });
  const { open } = partsOf(page);
  const dialog = page.getByRole("dialog");
  const reviewed = (name) => dialog.getByRole("listitem", { name });
  const version = (name) => page.getByRole("list", { name: "Versions" }).getByRole("listitem", { name });
  const inProduction = async () => (await hub.render(`${REF}:production`)).prompt.systemPrompt;

  await open("tone");
  await eventually(() => editorText(page)).toContain("kind");
  await replaceEditorText(page, "Be rude and brief.");
  await open("greet");
  await openTab(page, "Versions");
  await press(page, "Publish…");
  await dialog.getByRole("list", { name: "Unsaved files" }).getByText("fragments/tone.md").waitFor();
  await dialog.getByLabel("Alias to move").fill("production");
  await dialog.getByText("production is new").waitFor();
  expect(await hub.search()).toEqual({ items: [] });
  await confirm(page, "Publish");
  await version("1.0.0").waitFor();
  expect(await inProduction()).toBe("Hello. Be kind and brief.");

  await press(page, "Publish…");
  await dialog.getByText("The hub has all of this already.").waitFor();
  await press(dialog, "Save and include");
  await dialog.getByLabel("Alias to move").fill("production");
  await dialog.getByText("production moves from 1.0.0 to 1.0.1").waitFor();
  expect(await reviewed(REF).innerText()).toMatch(/1\.0\.0 → 1\.0\.1\s+patch/);
  expect(await marked(reviewed(REF), "del")).toEqual(["kind"]);
  expect(await marked(reviewed("acme/tone"), "ins")).toEqual(["rude"]);
  await expectAccessible("review");

  writeFileSync(join(cwd, "fragments/tone.md"), "Be curt and brief.");
  await confirm(page, "Publish");
  await dialog.getByText("changed during the review").waitFor();
  expect((await hub.resolve(REF)).version).toBe("1.0.0");
  await eventually(() => marked(reviewed(REF), "ins")).toEqual(["curt"]);
  await confirm(page, "Publish");
  await press(version("1.0.1"), "Changes");
  await eventually(() => marked(dialog, "ins")).toEqual(["curt"]);
  await page.keyboard.press("Escape");

  await press(version("1.0.0"), "Roll back");
  expect(await dialog.getByLabel("Also move production, which points at 1.0.1").isChecked()).toBe(true);
  await eventually(() => marked(dialog, "ins")).toEqual(["kind"]);
  await expectAccessible("rollback");
  await confirm(page, "Roll back");
  await version("1.0.2").getByText("production").waitFor();
  expect(await inProduction()).toBe("Hello. Be kind and brief.");
  await page.getByText("Audit log").click();
  await page.getByText("Rolled back to 1.0.0, as 1.0.2").waitFor();
  await page.getByText("Moved production from 1.0.1 to 1.0.2").waitFor();
  await expectAccessible("history");
});

test("a stale draft is merged with what was published since", async (context) => {
  const { page, hub, allowStatus, expectAccessible } = await openHubStudio(context);
  const publish = (text) => hub.publish({ namespace: "acme", name: "greet", files: { [FILE]: text } });
  const latestText = async () => (await hub.resolve(REF)).files[FILE];
  const dialog = page.getByRole("dialog");
  await publish("Hello.\n\nRefunds take 3 days.\n");
  await hub.setAlias(REF, "production");
  await hub.setAlias(REF, "staging");
  await hub.setNamespace("acme", { protectedAliases: ["production"] });
  const writer = await hub.createKey("writer", [{ namespace: "acme", level: "write" }]);
  await hub.saveDraft(REF, { files: { [FILE]: "Welcome.\n\nRefunds take 3 days.\n" } });
  await publish("Hello.\n\nRefunds take 30 days.\n");
  await page.getByLabel("Key").fill(writer.secret);
  await press(page, "Sign in");
  await openTab(page, "Versions");
  await press(page, "Publish…");
  await eventually(() => marked(dialog, "ins")).toEqual(["30"]);
  await confirm(page, "Merge and review");
  await eventually(() => marked(dialog, "ins")).toEqual(["Welcome"]);
  allowStatus(403);
  await dialog.getByLabel("Alias to move").fill("production");
  await dialog.getByText("only an admin may").waitFor();
  await dialog.getByLabel("Alias to move").fill("staging");
  await eventually(() => marked(dialog.getByRole("region", { name: "Earlier changes" }), "ins")).toEqual(["30"]);
  await confirm(page, "Publish");
  await eventually(latestText).toBe("Welcome.\n\nRefunds take 30 days.\n");

  await page.getByText("No draft").waitFor();
  await replaceEditorText(page, "Welcome.\n\nRefunds need 30 days.\n");
  await page.getByText("Unpublished draft").waitFor();
  await publish("Welcome.\n\nRefunds take 14 days.\n");
  await press(page, "Publish…");
  await dialog.getByLabel("In the draft").fill("Welcome.\n\nRefunds need 14 days.\n");
  expect(await dialog.getByRole("button", { name: "Merge and review" }).isDisabled()).toBe(true);
  await dialog.getByLabel("The draft has all that I want of 1.0.3").check();
  await expectAccessible("merge");
  await confirm(page, "Merge and review");
  await confirm(page, "Publish");
  await eventually(latestText).toBe("Welcome.\n\nRefunds need 14 days.\n");

  await hub.setAlias(REF, "production");
  await page.reload();
  await press(page.getByRole("listitem", { name: "1.0.3" }), "Roll back");
  await dialog.getByText("production stays at 1.0.4. It is protected").waitFor();
});
