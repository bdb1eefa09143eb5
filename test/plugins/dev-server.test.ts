import { expect, test, vi } from "vitest";
import { serve } from "./dev-server.js";

test("server-side modules follow edits, after a restart too", async () => {
  const { server, write } = await serve({ "ssr.js": 'export { default } from "~promptpack/app";' });
  const greeting = async () => (await server.ssrLoadModule("/ssr.js")).default.load("greet").systemPrompt;
  await server.restart();
  expect(await greeting()).toBe("Hello from Acme");
  write({ "fragments/tone.md": "Greetings" });
  await vi.waitFor(async () => expect(await greeting()).toBe("Greetings from Acme"), 10_000);
});
