import { expect, test } from "vitest";
import { openPage } from "../support/browser.js";
import { serve } from "./dev-server.js";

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
});

test("a server that starts with an error shows it, and recovers", async (context) => {
  const page = await openPage(context);
  const { url, write } = await serve({ "prompts/greet.md": "{{> later}}" });
  await page.goto(url);
  expect(await page.locator("vite-error-overlay .message-body").textContent()).toContain("later");
  write({ "fragments/later.md": "Here now" });
  await shows(page, "Here now");
});
