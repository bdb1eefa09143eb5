import { expect, test } from "vitest";
import { answers, modelServer, openGenerate, say } from "./chat.js";
import { editorText, eventually, openTab, panelText, replaceEditorText } from "./panels.js";
import { partsOf } from "./shop.js";
import { hubWithStudio, openHubStudio } from "./support.js";

const FILE = "prompts/sort.md";
const TESTS = `tests:
  - { name: picks a queue, vars: { zip: 02134 }, prompt: { contains: "02134" }, response: { contains: billing } }
  - { name: every ticket, cases: sort.csv, response: { contains: "{{queue}}" } }
  - { name: is polite, response: { check: ./checks.js } }`;
const source = (body) => `---\nvariables: [{ name: zip, example: north }]\n${TESTS}\n---\n${body}`;
const publish = (hub, files, options) => hub.publish({ namespace: "acme", name: "sort", files, ...options });

test("a hub's versions answer beside a project's file and beside a draft, which is tested against the latest", async (context) => {
  const { url, apiKey, hub } = await hubWithStudio(context);
  await publish(hub, { [FILE]: source("first {{zip}}") }, { alias: "production" });
  await publish(hub, { [FILE]: source("billing {{zip}}") });
  const { options } = await modelServer(context, ({ messages }) => ({ content: messages[0].content }));
  const files = {
    "promptpack.config.json": JSON.stringify({ id: "shop", hub: { url, namespace: "acme" } }),
    [FILE]: "---\nvariables: [{ name: zip, example: north }]\n---\nlocal {{zip}}",
  };
  const { page, button, expectAccessible } = await openGenerate(context, files, "openai", options, { hub: { apiKey } });
  await page.getByLabel("Model", { exact: true }).fill("gpt-4o");
  for (const [label, version] of Object.entries({ "Version 2": "1.0.0 · production", "Version 3": "1.0.1" })) {
    await button("Add a column to compare").click();
    await page.getByLabel(label).selectOption({ label: version });
  }
  await say(page, "Hi");
  await eventually(() => answers(page)).toEqual(["local north", "first north", "billing north"]);
  await page.getByText("openai · gpt-4o · version 1.0.0").waitFor();

  await page.getByRole("radio", { name: "Hub" }).check();
  await eventually(() => editorText(page)).toContain("billing {{zip}}");
  await replaceEditorText(page, source("draft {{zip}}"));
  await say(page, "Hi");
  await eventually(() => answers(page)).toEqual(["draft north", "first north", "billing north"]);

  await openTab(page, "Tests");
  await page.getByText("only there can you run “every ticket” and “is polite”").waitFor();
  await page.getByLabel("Compare with the latest version").check();
  await button("Run all").click();
  await page.getByText("Against the latest version: 0 fixed, 1 broke").waitFor();
  await expectAccessible("draft-tests");
  await page.getByRole("button", { name: /broke/ }).click();
  await eventually(() => page.getByRole("dialog").locator(".answer").allInnerTexts()).toEqual([
    "draft 02134",
    "billing 02134",
  ]);
});

test("a hub's own pages search, test a draft's text, preview its variant, and forget all on signing out", async (context) => {
  const { page, hub, apiKey, allowStatus } = await openHubStudio(context);
  const { names, open, button, messages } = partsOf(page);
  const signIn = async () => {
    await page.getByLabel("Key").fill(apiKey);
    await button("Sign in").click();
  };
  const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
  const variant = "---\nname: sort\nvariant: llama*\n---\nShort {{zip}}";
  await publish(hub, { [FILE]: windows(source("Parcels to {{zip}}")), "prompts/sort.llama.md": variant });
  const chosen = JSON.stringify({ kind: "SourceFormats", formats: { "ask.md": "dotprompt" } });
  const files = { "ask.md": "Please be brief.", "promptpack.formats.json": chosen };
  await hub.publish({ namespace: "acme", name: "ask", files });
  await signIn();

  await openTab(page, "Generate");
  await page.getByText("A hub has no models").waitFor();
  allowStatus(422);
  await button("Optimise…").click();
  await page.getByText('is written in the format "dotprompt"').waitFor();
  await button("Cancel").click();
  await page.getByRole("searchbox").fill("parcels");
  await eventually(names).toEqual(["sort"]);
  await open("sort");
  await openTab(page, "Tests");
  await page.getByRole("row", { name: /^picks a queue Pass/ }).waitFor();
  expect(await page.getByRole("button", { name: /^Run/ }).count()).toBe(0);
  await replaceEditorText(page, source("Parcels"));
  await page.getByRole("row", { name: /^picks a queue Fail The prompt lacks "02134"/ }).waitFor();
  await page.getByRole("listbox").getByRole("img", { name: "1 failing test" }).waitFor();
  await eventually(async () => (await hub.getDraft("acme/sort")).files[FILE]).toBe(windows(source("Parcels")));

  await openTab(page, "Preview");
  await page.getByLabel("zip", { exact: true }).fill("a private place");
  await page.getByLabel("File", { exact: true }).selectOption("sort.llama.md");
  await eventually(messages).toEqual(["Short a private place"]);

  const inBrowser = () => page.evaluate("JSON.stringify([localStorage, sessionStorage])");
  await eventually(inBrowser).toContain("a private place");
  await button("Sign out").click();
  await page.getByText("Sign in to this hub").waitFor();
  expect(await inBrowser()).not.toMatch(new RegExp(`private|${apiKey}`));
  await signIn();
  await eventually(() => panelText(page)).toContain("Short north");
});
