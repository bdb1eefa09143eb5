import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startStudio } from "../../src/studio/server/index.js";
import { editorText, eventually, openTab, panelText } from "./panels.js";
import { GREET, partsOf, SHOP } from "./shop.js";
import { openHubStudio, openStudio } from "./support.js";

const confirm = (page, name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();

async function manage(page, action) {
  await page.getByRole("button", { name: /^Manage/ }).click();
  await page.getByRole("button", { name: action }).click();
}

test("items are found, renamed, copied, moved and deleted", async (context) => {
  const { page, cwd, allowStatus, expectAccessible } = await openStudio(context, SHOP);
  const { names, source, open, button, list } = partsOf(page);
  const read = (path) => existsSync(join(cwd, path)) && readFileSync(join(cwd, path), "utf8");
  // A file may be read again just as it goes.
  allowStatus(404);
  await page.getByRole("searchbox").fill("GOODBYE");
  await eventually(names).toEqual(["part"]);
  await page.getByRole("searchbox").fill("");
  await page.getByLabel("company").fill("Initech");
  await page.locator(".message .from-value").click();
  await eventually(() => page.locator(".cm-activeLine").textContent()).toContain("name: company");
  await page.locator(".message .from-fragment").first().click();
  await eventually(source).toContain("Be warm");

  await manage(page, "Rename");
  await page.getByLabel("New name").fill("voice");
  await page.getByText("fragments/tone.md → fragments/voice.md").waitFor();
  await expectAccessible("rename");
  await confirm(page, "Rename");
  await page.getByText("Renamed tone").waitFor();
  expect(read("prompts/greet.md")).toBe(GREET.replace("> tone", "> voice"));

  await manage(page, "Delete");
  await page.getByText("which will miss it: greet, part").waitFor();
  await expectAccessible("delete");
  await confirm(page, "Delete");
  await page.getByText("Deleted voice").waitFor();
  expect(read("fragments/voice.md")).toBe(false);
  await button("Undo").click();
  await eventually(source).toContain("Be warm");

  await open("part");
  await manage(page, "Duplicate");
  await page.getByText("prompts/part_copy.md").waitFor();
  await expectAccessible("duplicate");
  await confirm(page, "Duplicate");
  await page.getByText("Duplicated part").waitFor();
  await manage(page, "Move to a folder");
  await page.getByLabel("Folder").fill("prompts/old");
  await page.getByText("→ prompts/old/part_copy.md").waitFor();
  await expectAccessible("move");
  await confirm(page, "Move");
  await page.getByText("Moved part_copy").waitFor();
  expect(read("prompts/old/part_copy.md")).toBe("Say goodbye.\n{{> voice}}\n");
  await page.getByRole("button", { name: /^Manage/ }).click();
  await expectAccessible("menu");
  await open("greet");
  await manage(page, "Rename");
  await page.getByLabel("New name").fill("welcome");
  await confirm(page, "Rename");
  await page.getByText("Renamed greet").waitFor();
  await eventually(() => panelText(page)).toContain("Welcome to Initech.");
  await list.getByText("old", { exact: true }).click();
  await eventually(names).not.toContain("part_copy");

  await button("New").click();
  await page.getByLabel("Sectioned").check();
  await page.getByLabel("Import promptlibretto JSON").check();
  const registry = { assembly_order: ["base_context"], base_context: { items: [{ id: "a", text: "Guide walkers." }] } };
  await page.getByLabel("Or paste the JSON").fill(JSON.stringify(registry));
  await page.getByLabel("Name", { exact: true }).fill("guide");
  await expectAccessible("import");
  await confirm(page, "Import");
  await eventually(() => panelText(page)).toContain("Guide walkers.");
});

test("edits, values and runs outlive a reload and a restart, and the address follows", async (context) => {
  const { page, cwd, kept, close, allowOrigin } = await openStudio(context, SHOP, { provider: "mock" });
  const { source, open, append } = partsOf(page);
  const address = () => new URL(page.url()).search;
  await page.getByLabel("company").fill("Initech");
  await openTab(page, "Generate");
  await page.getByLabel("The user's message").fill("Where is my parcel?");
  await page.keyboard.press("Control+Enter");
  await page.locator(".assistant:not([aria-busy]) > .answer").waitFor();
  await open("tone");
  await eventually(source).toContain("Be warm");
  await append("Never shout.");
  expect(address()).toBe("?fragment=tone&tab=generate");
  await page.reload();
  await eventually(source).toContain("Never shout.");
  await page.goBack();
  await eventually(source).toContain("Welcome to");
  await page.goBack();
  await eventually(() => panelText(page)).toMatch(/Initech.*Never shout/s);
  expect(address()).toBe("?prompt=greet");

  for (const part of ["Never shout.", '"company":"Initech"', '"status":"done"']) await eventually(kept).toContain(part);
  const [linked] = await Promise.all([
    page.context().waitForEvent("page"),
    page.evaluate('void open("/?prompt=part", "_blank", "noopener")'),
  ]);
  await eventually(() => panelText(linked)).toMatch(/goodbye.*Never shout/s);
  await linked.close();

  const next = await startStudio({ cwd });
  context.onTestFinished(() => next.close());
  await page.goto("about:blank");
  await close();
  writeFileSync(join(cwd, "fragments/tone.md"), "Be calm.\n");
  allowOrigin(next.url);
  await page.goto(next.url.replace("#", "?prompt=greet&tab=generate#"));
  await eventually(() => panelText(page)).toContain("Where is my parcel?");
  await page.locator(".assistant > .answer").waitFor();
  await openTab(page, "Preview");
  expect(await page.getByLabel("company").inputValue()).toBe("Initech");
  await open("tone");
  await page.getByText("This file changed elsewhere").waitFor();
  expect(await source()).toContain("Never shout.");
});

test("a hub's draft gains a variant, which a link leads back to", async (context) => {
  const { page, hub, apiKey, expectAccessible } = await openHubStudio(context);
  const text = "---\nmessages: [{ role: user, content: Greet me. }]\n---\nHello {{who}}.";
  await hub.publish({ namespace: "acme", name: "greet", files: { "prompts/greet.md": text } });
  await page.getByLabel("Key").fill(apiKey);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByLabel("who").fill("Ada");
  await manage(page, "Add a variant");
  await page.getByRole("dialog").getByLabel("Model").fill("llama*");
  await expectAccessible("variant");
  await confirm(page, "Add");
  await eventually(() => editorText(page)).toContain("variant:");
  await page.reload();
  await eventually(() => editorText(page)).toContain("variant:");
  await eventually(() => panelText(page)).toMatch(/variant llama.*Hello Ada.*Greet me/s);
  expect((await hub.publishDraft("acme/greet")).version.models).toEqual(["llama*"]);
});
