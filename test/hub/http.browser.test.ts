import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { listen } from "../../src/hub/serve.js";
import { openPage } from "../support/browser.js";
import { ADMIN_KEY, publishText, startHub } from "../support/hub-server.js";

test("in a browser, the docs need no other request, and the client works from another origin", async (context) => {
  const page = await openPage(context);
  const server = await startHub();
  context.onTestFinished(() => server.stop());
  await publishText(
    server.hub,
    "acme/production/support",
    "You help {{caller.name}}.\n#ECP-IF-ENV prod\nThis is live.\n#ECP-NOT-ENV\nGoodbye.",
  );
  const urls = [];
  page.on("request", (asked) => urls.push(asked.url()));
  await page.goto(`${server.url}/docs`);
  await page.getByText("Compare two versions").click();
  expect(await page.locator("#diff").innerText()).toContain("from: string A selector.");
  expect(urls).toEqual([`${server.url}/docs`]);

  const site = await listen({ fetch: () => new Response("A site") }, 0, "127.0.0.1");
  context.onTestFinished(site.close);
  await page.goto(site.url);
  const built = buildSync({ entryPoints: ["src/client/index.ts"], bundle: true, globalName: "client", write: false });
  await page.addScriptTag({ content: built.outputFiles[0].text });
  const result = await page.evaluate(
    async (options) => {
      const hub = new client.HubClient({ ...options, env: "dev" });
      const [first, second] = [await hub.get("acme/production/support"), await hub.get("acme/production/support")];
      return [
        first === second,
        second.status,
        second.loadWithVars("support", { caller: { name: "you" } }).systemPrompt,
      ];
    },
    { url: server.url, apiKey: ADMIN_KEY, ttlMs: 0 },
  );
  expect(result).toEqual([true, "fresh", "You help you.\nGoodbye."]);
});
