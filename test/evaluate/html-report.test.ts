import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { run } from "../../src/cli/commands/test.js";
import { openPage } from "../support/browser.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject } from "../support/project.js";

const MARKUP = `</pre></td><script>document.title="ran"</script><img src=x onerror="alert(1)"> &amp;`;

async function reported(files = {}) {
  const tests = [
    { name: "good", vars: { text: "yes" }, response: { contains: "yes" } },
    { name: MARKUP, vars: { text: MARKUP }, response: { contains: "yes" } },
  ];
  const root = tempProject({
    "promptpack.config.json": "{}",
    "prompts/p.md": `---\ntests: ${JSON.stringify(tests)}\n---\n{{text}}`,
    ...files,
  });
  const html = join(root, "report.html");
  const config = join(root, "promptpack.config.json");
  const flags = { config, html, provider: "mock", model: ["a", "<b>"], price: ["a=1,1", "<b>=5,5"] };
  return { html, again: () => outcomeOf(() => run(flags, [])), ...(await outcomeOf(() => run(flags, []))) };
}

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

test("a report replaces a report, and no other page", async () => {
  expect(await (await reported()).again()).toMatchObject({ status: 1, stderr: "" });
  const { status, html } = await reported({ "report.html": "<p>Mine</p>" });
  expect([status, readFileSync(html, "utf8")]).toEqual([2, "<p>Mine</p>"]);
});
