import { beforeAll, expect, onTestFinished, test } from "vitest";
import { openPage } from "../support/browser.js";
import { edit, installExample, run, serve } from "./apps.js";

let root: string;
beforeAll(async () => {
  root = await installExample("vite-page");
  await run(root, "npm run build");
});

const PREVIEW = `const { preview } = await import("vite");
  (await preview({ preview: { host: "127.0.0.1", port: Number(process.env.PORT) } })).printUrls();`;

test("the built page renders its prompt as the user types", async (context) => {
  const page = await openPage(context);
  const { url } = await serve(root, ["--input-type=module", "--eval", PREVIEW]);
  await page.goto(url);
  await page.getByLabel("Company").fill("<Globex>");
  await page.getByLabel("Gold customer").check();
  expect(await page.locator("pre").textContent()).toMatch(/^You sort support tickets for <Globex>\.\nMark this one/);
});

test("a misspelt variable fails the build", async () => {
  onTestFinished(edit(root, "prompts/triage.md", "{{company}}", "{{compnay}}"));
  await expect(run(root, "npm run build")).rejects.toThrow('The variable "compnay" is not declared');
});
