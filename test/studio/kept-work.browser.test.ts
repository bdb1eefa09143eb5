import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { answers, modelServer, openGenerate, say } from "./chat.js";
import { eventually, replaceEditorText } from "./panels.js";
import { partsOf, SHOP } from "./shop.js";

const HELP = { "prompts/help.md": "Help.\n" };
const echo = ({ messages }) => ({ content: `Re: ${messages.at(-1).content}` });

async function chatOn(context, files, reply) {
  const { options, requests } = await modelServer(context, reply);
  const studio = await openGenerate(context, files, "openai", options);
  await studio.page.getByLabel("Model", { exact: true }).fill("gpt-4o");
  return { ...studio, requests, read: (path) => readFileSync(join(studio.cwd, path), "utf8") };
}

test("two tabs keep each other's runs and edits", async (context) => {
  const { page, kept, append, source, read, button } = await chatOn(context, HELP, echo);
  await eventually(kept).toContain("gpt-4o");
  const [other] = await Promise.all([
    page.context().waitForEvent("page"),
    page.evaluate('void open(location.href, "_blank", "noopener")'),
  ]);
  const second = partsOf(other);
  await eventually(second.source).toContain("Help.");

  await say(page, "One");
  await eventually(() => answers(page)).toEqual(["Re: One"]);
  await second.button("Runs (1)").waitFor();
  await say(other, "Two");
  await eventually(() => answers(other)).toEqual(["Re: Two"]);
  await button("Runs (2)").waitFor();
  expect(await answers(page)).toEqual(["Re: One"]);
  await eventually(kept).toMatch(/Re: Two.*Re: One/s);

  await append("First.");
  await eventually(second.source).toBe("Help.\nFirst.");
  await second.append(" Second.");
  await eventually(source).toBe("Help.\nFirst. Second.");
  await button("Save").click();
  await other.getByText("Saved", { exact: true }).waitFor();
  await eventually(second.source).toBe("Help.\nFirst. Second.");
  expect(read("prompts/help.md")).toBe("Help.\nFirst. Second.");
});

test("runs follow a name that is changed in the text, and a rename that is undone", async (context) => {
  const { page, button, allowStatus } = await chatOn(context, HELP, echo);
  // A file may be read again just as it goes.
  allowStatus(404);
  await button("Manage help").click();
  await button("Rename…").click();
  await page.getByLabel("New name").fill("aid");
  await page.getByText("→ prompts/aid.md").waitFor();
  await button("Rename").click();
  await page.getByText("Renamed help").waitFor();
  await say(page, "One");
  await eventually(() => answers(page)).toEqual(["Re: One"]);
  await button("Undo").click();
  await page.getByRole("textbox", { name: "Source of prompts/help.md" }).waitFor();
  await eventually(() => answers(page)).toEqual(["Re: One"]);

  await replaceEditorText(page, "---\nname: desk\n---\nHelp.\n");
  await button("Save").click();
  await eventually(() => page.url()).toContain("prompt=desk");
  await page.reload();
  await eventually(() => answers(page)).toEqual(["Re: One"]);
});

test("a reload keeps half an answer and half a result, and a test gives each call its own result", async (context) => {
  const call = (id) => ({ id, type: "function", function: { name: "find_order", arguments: `{"id":"${id}"}` } });
  const { page, button, read } = await chatOn(context, SHOP, ({ messages }, response) => {
    if (messages.at(-1).role === "user") return { content: null, tool_calls: [call("a"), call("b")] };
    const chunk = JSON.stringify({ choices: [{ delta: { content: "Half of it" } }] });
    response.writeHead(200, { "content-type": "text/event-stream" }).write(`data: ${chunk}\n\n`);
  });
  const formFor = (id) => page.locator(".turn-form", { hasText: `{"id":"${id}"}` });
  await say(page, "Find both");
  await formFor("a").getByRole("textbox").fill("for a");
  await formFor("b").getByRole("textbox").fill("for b");
  await page.reload();
  await formFor("b").getByRole("button").click();
  await formFor("a").getByRole("button").click();
  await page.getByText("Half of it").waitFor();
  await page.reload();
  await eventually(() => answers(page)).toEqual(["Half of it"]);
  expect(await button("Make this a test").count()).toBe(0);

  await button("Edit").last().click();
  await page.getByLabel("The edited turn").fill("Both are here.");
  await button("Go on from here").click();
  await button("Make this a test").click();
  await eventually(() => read("prompts/greet.md")).toMatch(/result: for a.*result: for b.*contains: Both are here/s);
});

test("a formatted answer keeps the model's numbers and cells", async (context) => {
  const content = "3. Pears\n1. Plums\n\n| Fruit |\n|---|\n| Figs | sold out |\n";
  const { page } = await chatOn(context, HELP, () => ({ content }));
  await say(page, "Rank them");
  await eventually(() => answers(page)).toEqual([expect.stringContaining("sold out")]);
  expect(await page.locator(".answer li").evaluateAll((all) => all.map(({ value }) => value))).toEqual([3, 1]);
});
