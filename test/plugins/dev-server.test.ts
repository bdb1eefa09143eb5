import { createServer } from "vite";
import { expect, onTestFinished, test, vi } from "vitest";
import promptpack from "../../dist/lib/vite.js";
import { installedApp } from "../support/app.js";
import { openPage } from "../support/browser.js";
import { writeFiles } from "../support/project.js";

const APP = {
  "promptpack.config.json": '{ "id": "app", "vars": { "shop": "Acme" } }',
  "prompts/greet.md": "{{> tone}} from {{shop}}",
  "fragments/tone.md": "Hello",
  "index.html": '<output></output><script type="module" src="/main.js"></script>',
  "main.js": `import app from "~promptpack/app";
    document.querySelector("output").textContent = app.load("greet").systemPrompt;
    import.meta.hot.accept();`,
};

async function serve(files) {
  const root = installedApp({ ...APP, ...files });
  const options = { root, configFile: false, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } };
  const server = await createServer({ ...options, plugins: [promptpack()] });
  onTestFinished(() => server.close());
  await server.listen();
  return { server, url: server.resolvedUrls.local[0], write: (changed) => writeFiles(root, changed) };
}

const shows = (page, text) => page.locator("output", { hasText: text }).waitFor();

test("edits reach the page without a reload, and an error is an overlay until it is mended", async (context) => {
  const page = await openPage(context);
  const { url, write } = await serve();
  const connected = page.waitForEvent("console", (message) => message.text().includes("connected"));
  await page.goto(url);
  await Promise.all([connected, shows(page, "Hello from Acme")]);
  await page.evaluate("window.state = 'kept'");

  write({ "fragments/tone.md": "Greetings" });
  await shows(page, "Greetings from Acme");
  write({ "promptpack.config.json": '{ "id": "app", "vars": { "shop": "Globex" } }' });
  await shows(page, "Greetings from Globex");

  const overlay = page.locator("vite-error-overlay");
  write({ "fragments/tone.md": "Hi\n{{> nowhere}}" });
  expect(await overlay.locator(".message-body").textContent()).toContain("fragments/tone.md:2:5");
  await shows(page, "Greetings from Globex");
  write({ "fragments/tone.md": "Mended" });
  await shows(page, "Mended from Globex");
  expect(await overlay.count()).toBe(0);
  expect(await page.evaluate("window.state")).toBe("kept");
}, 60_000);

test("a server that starts with an error shows it, and recovers", async (context) => {
  const page = await openPage(context);
  const { url, write } = await serve({ "prompts/greet.md": "{{> later}}" });
  await page.goto(url);
  expect(await page.locator("vite-error-overlay .message-body").textContent()).toContain("later");
  write({ "fragments/later.md": "Here now" });
  await shows(page, "Here now");
}, 60_000);

test("server-side modules follow edits, after a restart too", async () => {
  const { server, write } = await serve({ "ssr.js": 'export { default } from "~promptpack/app";' });
  const greeting = async () => (await server.ssrLoadModule("/ssr.js")).default.load("greet").systemPrompt;
  await server.restart();
  expect(await greeting()).toBe("Hello from Acme");
  write({ "fragments/tone.md": "Greetings" });
  await vi.waitFor(async () => expect(await greeting()).toBe("Greetings from Acme"), 10_000);
});
