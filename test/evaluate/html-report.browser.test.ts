import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.js";
import { MARKUP, reported } from "./reported.js";

test("the page filters failures, charts the cost, and shows a model's text as text", async (context) => {
  const { html } = await reported();
  const page = await openPage(context);
  await page.goto(pathToFileURL(html).href);
  expect(await page.locator("script, img, link, iframe").count()).toBe(0);
  const [cheap, dear] = await Promise.all((await page.locator("svg circle").all()).map((mark) => mark.boundingBox()));
  expect([cheap.x < dear.x, cheap.y]).toEqual([true, dear.y]);

  await page.getByLabel("Failures (1)").check();
  const rows = page.locator(".cases tbody tr:visible");
  expect(await rows.count()).toBe(1);
  await rows.locator("td > details > summary").last().click();
  expect(await rows.locator("pre:visible").allTextContents()).toEqual([`[mock:<b>] ${MARKUP}`, MARKUP]);
});
