import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually } from "./panels.js";
import { partsOf, SHOP } from "./shop.js";
import { openStudio } from "./support.js";

test("a list of 1,000 prompts is searched and walked by keyboard, and says who uses what", async (context) => {
  const many = Array.from({ length: 1000 }, (_, index) => [`prompts/task_${index}.md`, `Task ${index}. {{> tone}}`]);
  const { page, expectAccessible } = await openStudio(context, { ...SHOP, ...Object.fromEntries(many) });
  const { list, names, source, button } = partsOf(page);
  const search = page.getByRole("searchbox");

  await eventually(source).toContain("Welcome to");
  expect(page.url()).not.toContain("token");
  expect((await names()).slice(0, 5)).toEqual(["greet", "part", "task_0", "task_1", "task_2"]);
  expect((await names()).length).toBeLessThan(100);
  await expectAccessible();

  await list.press("End");
  await page.getByText("It is sent with 1 prompt.").waitFor();
  await page.getByRole("region", { name: "Used by" }).getByRole("button", { name: "greet" }).click();
  await page.getByRole("region", { name: "Uses" }).getByRole("button", { name: "tone" }).click();
  await button("List all 1,002").click();
  expect(await search.inputValue()).toBe("uses:tone");
  await search.fill("uses:find_order");
  await eventually(names).toEqual(["greet"]);
  await search.fill("WELCOMES");
  await eventually(names).toEqual(["greet"]);
  await search.fill("nothing-like-it");
  await page.getByText("No name, description, path or text has “nothing-like-it”.").waitFor();

  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("task_99");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await eventually(source).toBe("Task 990. {{> tone}}");
  await eventually(() => page.locator(":focus").getAttribute("aria-label")).toBe("Source of prompts/task_990.md");

  await button("Use the dark theme").click();
  await page.reload();
  await eventually(source).toBe("Task 990. {{> tone}}");
  expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(22, 24, 29)");
  await expectAccessible();
});

test("each kind of item can be created, and compiles as it starts", async (context) => {
  const { page, cwd, url, expectAccessible } = await openStudio(context, { "promptpack.config.json": '{"id":"new"}' });
  const { names, messages, button } = partsOf(page);
  const dialog = page.getByRole("dialog");
  const create = async (name, ...choices) => {
    for (const choice of choices) await dialog.getByRole("radio", { name: choice }).check();
    await dialog.getByLabel("Name").fill(name);
    await page.keyboard.press("Enter");
    await page.getByRole("textbox", { name: new RegExp(`^Source of .*/${name}\\.`) }).waitFor();
    await page.getByText("No problems").waitFor();
  };

  await button("Create a prompt").click();
  await dialog.getByLabel("Name").fill("../Up");
  await dialog.getByText("Start with a small letter").waitFor();
  await expectAccessible();
  await create("hello");
  await eventually(messages).toEqual([
    "Answer briefly, in plain words.",
    expect.stringContaining("Where is my order?"),
  ]);

  await button("New").click();
  await dialog.getByLabel("Name").fill("hello");
  await dialog.getByText("There is already a prompt with this name.").waitFor();
  await dialog.getByLabel("Folder").fill("billing");
  await create("null", "YAML");
  await button("New").click();
  await create("legal/terms", "Fragment");
  await button("New").click();
  await dialog.getByLabel("Folder").fill("shop/orders");
  await create("search", "Tool");
  expect(await names()).toEqual(["hello", "null", "legal/terms", "search"]);
  expect(readFileSync(join(cwd, "prompts/billing/null.yaml"), "utf8")).toContain("kind: PromptConfig");
  expect(readFileSync(join(cwd, "tools/shop/orders/search.yaml"), "utf8")).toContain("kind: Tool");

  writeFileSync(join(cwd, "promptpack.config.json"), '{ "id": "new", "vars": { "unread": 1 } }');
  await button("1 project problem").click();
  await dialog.getByText("vars-unused").waitFor();
  await expectAccessible("problems");

  // Away from the app, which could still be using the token.
  await page.goto(new URL("/icon.svg", url).href);
  await page.evaluate("sessionStorage.clear()");
  await page.goto(new URL("/", url).href);
  await page.getByText("This tab needs the studio's address").waitFor();
  await page.goto(url);
  await eventually(names).toHaveLength(4);
});
