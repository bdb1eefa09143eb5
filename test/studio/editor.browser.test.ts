import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually, replaceEditorText } from "./panels.js";
import { GREET, partsOf, SHOP } from "./shop.js";
import { openStudio } from "./support.js";

test("the editor completes, shows faults in place, keeps unsaved edits and saves", async (context) => {
  const { page, cwd, expectAccessible } = await openStudio(context, SHOP);
  const { editor, list, source, messages, button, open, append } = partsOf(page);
  const onDisk = (path) => readFileSync(join(cwd, path), "utf8");
  const completeWith = async (typed, label) => {
    await page.keyboard.type(typed);
    await page.getByRole("listbox", { name: "Completions" }).getByText(label).click();
  };

  await eventually(messages).toEqual(["Welcome to Acme.\nBe warm and brief."]);
  await eventually(() => editor.locator(".syntax-tag.value").allTextContents()).toEqual(["{{company}}"]);
  expect(await editor.locator(".syntax-tag.fragment").allTextContents()).toEqual(["{{> tone}}"]);
  expect(await editor.locator(".syntax-key").first().textContent()).toBe("description");

  await editor.press("ControlOrMeta+End");
  await completeWith("{{comp", "company");
  await completeWith(" {{> t", "tone");
  await eventually(source).toBe(`${GREET}{{company}} {{> tone}}`);
  const good = ["Welcome to Acme.\nBe warm and brief.\nAcme Be warm and brief."];
  await eventually(messages).toEqual(good);

  await append(" {{> tonx}}");
  const problems = page.getByRole("region", { name: "Problems" });
  await problems.getByText('Did you mean "tone"?').waitFor();
  await eventually(async () => (await editor.locator(".cm-lintRange-error").allTextContents()).join("")).toContain(
    "tonx",
  );
  await page.getByText("Last good preview.").waitFor();
  expect(await messages()).toEqual(good);
  await expectAccessible();

  await open("tone");
  await eventually(source).toBe(SHOP["fragments/tone.md"]);
  await replaceEditorText(page, "Be cold.");
  await open("greet");
  await eventually(source).toContain("tonx");
  expect(await list.getByRole("img", { name: "unsaved" }).count()).toBe(2);
  await problems.getByRole("button", { name: "line 10" }).click();
  await eventually(() => page.locator(".cm-focused .cm-activeLine").textContent()).toContain("tonx");
  await page.keyboard.press("ControlOrMeta+z");
  await eventually(messages).toEqual(["Welcome to Acme.\nBe cold.\nAcme Be cold."]);
  expect(onDisk("prompts/greet.md")).toBe(GREET);

  await page.keyboard.press("ControlOrMeta+s");
  await eventually(() => onDisk("prompts/greet.md")).toBe(`${GREET}{{company}} {{> tone}}`);
  await open("tone");
  await button("Revert").click();
  await eventually(source).toBe(SHOP["fragments/tone.md"]);
  expect(onDisk("fragments/tone.md")).toBe(SHOP["fragments/tone.md"]);
  await eventually(() => list.getByRole("img", { name: "unsaved" }).count()).toBe(0);
});

test("changes on disk appear, and neither side's edit is lost to the other's", async (context) => {
  const { page, cwd, expectAccessible, allowStatus } = await openStudio(context, SHOP);
  const { editor, names, source, messages, button, append } = partsOf(page);
  const file = join(cwd, "prompts/greet.md");
  const onDisk = () => readFileSync(file, "utf8");
  const conflict = page.getByRole("region", { name: "Conflict" });
  const saved = () => page.getByText("Saved", { exact: true }).waitFor();
  allowStatus(404, 409);

  await eventually(source).toBe(GREET);
  writeFileSync(file, "One\nTwo\n{{> tone}}\n");
  writeFileSync(join(cwd, "fragments/tone.md"), "Three");
  writeFileSync(join(cwd, "prompts/added.md"), "New");
  await eventually(source).toBe("One\nTwo\n{{> tone}}\n");
  await eventually(messages).toEqual(["One\nTwo\nThree"]);
  await eventually(names).toContain("added");

  // Saved at once, before the page can have heard of the change.
  await append("Mine");
  writeFileSync(file, "Theirs\nTwo\n{{> tone}}\n");
  await page.keyboard.press("ControlOrMeta+s");
  await conflict.getByText("+Theirs").waitFor();
  await page.keyboard.press("ControlOrMeta+s");
  await expectAccessible();
  expect(onDisk()).toBe("Theirs\nTwo\n{{> tone}}\n");
  await button("Keep both").click();
  await button("Save").click();
  await saved();
  expect(onDisk()).toBe("Theirs\nTwo\n{{> tone}}\nMine");

  await replaceEditorText(page, "Mine again");
  writeFileSync(file, "Theirs again");
  await conflict.getByText("Both edits touch the same lines.").waitFor();
  expect(await button("Keep both").count()).toBe(0);
  await button("Take theirs").click();
  await eventually(source).toBe("Theirs again");
  await editor.press("ControlOrMeta+z");
  await eventually(source).toBe("Mine again");
  writeFileSync(file, "Theirs, a third time");
  await button("Overwrite with mine").click();
  await saved();
  expect(onDisk()).toBe("Mine again");

  await append(", and more");
  rmSync(file);
  await button("Save it again").click();
  await saved();
  expect(onDisk()).toBe("Mine again, and more");

  await eventually(messages).toEqual(["Mine again, and more"]);
  writeFileSync(file, "---\ntags: [x\n---\nBroken");
  await page.getByText("Last good preview.").waitFor();
  await eventually(() => editor.locator(".cm-lintRange-error, .cm-lintPoint").count()).toBeGreaterThan(0);
  rmSync(file);
  await page.getByText("This item is gone").waitFor();
});

test("hover explains a name, and F12 or a click goes to its definition", async (context) => {
  const { page } = await openStudio(context, { ...SHOP, "prompts/greet.md": GREET.replaceAll("\n", "\r\n") });
  const { editor, source } = partsOf(page);
  await editor.locator(".syntax-tag.fragment").hover();
  await page.getByRole("tooltip").getByText("Be warm and brief.").waitFor();

  await editor.locator(".syntax-tag.value").click();
  await page.keyboard.press("F12");
  await eventually(() => editor.locator(".cm-activeLine").textContent()).toContain("name: company");
  await editor.locator(".syntax-tag.fragment").click({ modifiers: ["ControlOrMeta"] });
  await eventually(source).toBe(SHOP["fragments/tone.md"]);
});
