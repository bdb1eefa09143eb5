import { expect, test } from "vitest";
import { packOfFiles } from "../support/project.js";
import { editorText, eventually, openTab, panelText, replaceEditorText, startSectioned } from "./panels.js";
import { hubWithStudio, openHubStudio, openStudio } from "./support.js";

const REF = "acme/support/greet";
const FILE = "prompts/greet.md";

const publish = (hub, text, options) =>
  hub.publish({ namespace: "acme/support", name: "greet", files: { [FILE]: text }, ...options });

async function signIn(page, key) {
  await page.getByLabel("Key").fill(key);
  await page.getByRole("button", { name: "Sign in" }).click();
}

const press = (scope, name) => scope.getByRole("button", { name }).click();
const confirm = (page, name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
const version = (page, name) => page.getByRole("listitem", { name });
const draftText = async (hub, ref = REF) => Object.values((await hub.getDraft(ref)).files)[0];

test("a draft saves itself and is published; then diff, alias and roll back", async (context) => {
  const { page, hub, apiKey, allowStatus, expectAccessible } = await openHubStudio(context);
  await hub.publish({ namespace: "acme/support", name: "tone", kind: "fragment", files: { "tone.md": "Be kind." } });
  await publish(hub, "Hello.", { alias: "prod", changelog: "<i>First</i>" });
  allowStatus(401);
  await signIn(page, "wrong");
  await page.getByText("does not accept").waitFor();
  await signIn(page, apiKey);
  await eventually(() => panelText(page)).toContain("Hello.");
  await replaceEditorText(page, "Welcome. {{> missing}}");
  await page.locator(".cm-lintRange-error").waitFor();
  await replaceEditorText(page, "Welcome. {{> tone}}");
  await eventually(() => panelText(page)).toMatch(/Welcome.*Be kind/s);
  await eventually(() => draftText(hub)).toBe("Welcome. {{> tone}}");

  await openTab(page, "Versions");
  await press(page, "Publish…");
  await page.getByLabel("Major").check();
  await page.getByLabel("Changelog").fill("Warmer");
  await page.getByLabel("Alias to move").fill("staging");
  await expectAccessible();
  await confirm(page, "Publish");
  await version(page, "2.0.0").getByText("staging").waitFor();
  expect(await hub.resolve(`${REF}:staging`)).toMatchObject({ version: "2.0.0", changelog: "Warmer" });
  expect(await hub.listDrafts()).toEqual([]);
  await version(page, "1.0.0").getByText("<i>First</i>").waitFor();
  await expectAccessible();

  await press(version(page, "2.0.0"), "Changes");
  await page.locator("del", { hasText: "Hello" }).waitFor();
  await expectAccessible("changes");
  await page.keyboard.press("Escape");
  await press(version(page, "2.0.0"), "Move alias");
  await confirm(page, "prod");
  await page.locator("del", { hasText: "Hello" }).waitFor();
  await expectAccessible("move-alias");
  await confirm(page, "Move alias");
  await version(page, "2.0.0").getByText("prod").waitFor();
  expect((await hub.resolve(`${REF}:prod`)).version).toBe("2.0.0");

  await press(version(page, "1.0.0"), "Roll back");
  await confirm(page, "Cancel");
  expect((await hub.resolve(REF)).revision).toBe(2);
  await hub.setAlias(REF, "canary");
  await page.reload();
  await press(version(page, "1.0.0"), "Roll back");
  await page.getByLabel("Also move canary").uncheck();
  await confirm(page, "Roll back");
  await eventually(() => editorText(page)).toBe("Hello.");
  expect(await hub.resolve(REF)).toMatchObject({ revision: 3, files: { [FILE]: "Hello." } });
  const revisionOf = async (alias) => (await hub.resolve(`${REF}:${alias}`)).revision;
  expect(await Promise.all(["prod", "staging", "canary"].map(revisionOf))).toEqual([3, 3, 2]);
});

test("another's edit is never overwritten or published unseen, and a draft can be discarded", async (context) => {
  const { page, hub, apiKey, allowStatus, expectAccessible } = await openHubStudio(context);
  allowStatus(409);
  await publish(hub, "Hello.");
  await signIn(page, apiKey);
  await eventually(() => editorText(page)).toBe("Hello.");
  await openTab(page, "Versions");
  await replaceEditorText(page, "Mine.");
  await press(page, "Publish…");
  await page.locator("ins", { hasText: "Mine" }).waitFor();
  await hub.saveDraft(REF, { files: { [FILE]: "Theirs." } });
  await confirm(page, "Publish");
  await page.getByText(/changed during the review/).waitFor();
  await confirm(page, "Cancel");
  expect((await hub.resolve(REF)).revision).toBe(1);

  await eventually(() => editorText(page)).toBe("Theirs.");
  await hub.saveDraft(REF, { files: { [FILE]: "Theirs again." } });
  await replaceEditorText(page, "Mine again.");
  await page.getByText("Not saved", { exact: true }).waitFor();
  expect(await draftText(hub)).toBe("Theirs again.");

  await press(page, "Discard…");
  await page.getByText("goes for everyone").waitFor();
  await expectAccessible("discard");
  await confirm(page, "Discard");
  await page.getByText("No draft").waitFor();
  await eventually(() => editorText(page)).toBe("Hello.");
  expect(await hub.listDrafts()).toEqual([]);
});

test("new drafts start in an empty hub, and the builder edits them", async (context) => {
  const { page, hub, apiKey } = await openHubStudio(context);
  await signIn(page, apiKey);
  await press(page, "Create a prompt");
  await page.getByLabel("Name", { exact: true }).fill("greet");
  await page.getByLabel("Namespace").fill("acme/support");
  await confirm(page, "Create");
  await eventually(() => panelText(page)).toContain("Answer briefly");
  await startSectioned(page);
  await page.getByLabel("Name", { exact: true }).fill("guide");
  await confirm(page, "Create");
  await page.getByLabel("text", { exact: true }).fill("You guide walkers.");
  await eventually(() => draftText(hub, "acme/support/guide")).toContain("text: You guide walkers.");
  await openTab(page, "Versions");
  await page.getByText("Not published yet").waitFor();
  await press(page, "Discard…");
  await confirm(page, "Discard");
  await eventually(() => editorText(page)).toContain("Answer briefly");
  expect((await hub.listDrafts()).map(({ name }) => name)).toEqual(["greet"]);

  await startSectioned(page);
  await page.getByLabel("Name", { exact: true }).fill("greet");
  await confirm(page, "Create");
  await page.getByText("is there already").waitFor();
  await page.getByLabel("Namespace").fill("acme/sales");
  await confirm(page, "Create");
  await page.getByRole("heading", { name: "acme/sales/greet" }).waitFor();
  expect(await draftText(hub)).toContain("Answer briefly");
});

test("a key that only reads can browse and preview", async (context) => {
  const { page, hub } = await openHubStudio(context);
  await publish(hub, "Hi.");
  await publish(hub, "Hello.\n#ECP-IF-ENV prod\nBe formal.\n#ECP-NOT-ENV\n");
  const pack = packOfFiles({ "prompts/a.md": "Hi.", "prompts/b.md": "The second." });
  await hub.publish({ namespace: "acme/support", name: "whole", pack });
  await signIn(page, (await hub.createKey("readers", [{ namespace: "acme/*", level: "read" }])).secret);
  await eventually(() => panelText(page)).toContain("Be formal.");
  await replaceEditorText(page, "Changed.");
  await openTab(page, "Versions");
  await page.getByRole("button", { name: "Changes" }).waitFor();
  expect(await page.getByRole("button", { name: /Publish|Roll back|Move alias/ }).count()).toBe(0);
  expect(await editorText(page)).toContain("Hello.");
  await page.getByRole("option", { name: "whole pack" }).click();
  await page.getByText("A whole pack").waitFor();
  await openTab(page, "Preview");
  await eventually(() => panelText(page)).toContain("Hi.");
  await page.getByLabel("Prompt", { exact: true }).selectOption("b");
  await eventually(() => panelText(page)).toContain("The second.");
});

test("a project publishes its prompt with its fragments, and opens its hub", async (context) => {
  const { url, apiKey, hub } = await hubWithStudio(context);
  const files = {
    "promptpack.config.json": JSON.stringify({ id: "shop", hub: { url, namespace: "acme/support" } }),
    [FILE]: "Hello. {{> tone}}",
    "fragments/tone.md": "Be kind.",
  };
  const { page } = await openStudio(context, files, { hub: { url, apiKey } });
  await eventually(() => editorText(page)).toContain("Hello.");
  await replaceEditorText(page, "Welcome. {{> tone}}");
  await openTab(page, "Versions");
  await page.getByText("Not published yet").waitFor();
  await press(page, "Publish…");
  await press(page, "Save and include");
  await page.getByRole("dialog").getByText("Welcome.").waitFor();
  await page.getByLabel("Alias to move").fill("prod");
  await confirm(page, "Publish");
  await version(page, "1.0.0").getByText("prod").waitFor();
  expect((await hub.render(`${REF}:prod`)).prompt.systemPrompt).toBe("Welcome. Be kind.");

  await page.getByRole("radio", { name: "Hub" }).check();
  await page.getByText("No draft").waitFor();
  await eventually(() => editorText(page)).toContain("Welcome.");
  await replaceEditorText(page, "A draft.");
  await page.getByText("Unpublished draft").waitFor();
  expect(await draftText(hub)).toBe("A draft.");
});
