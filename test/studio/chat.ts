import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "vitest";
import { openTab } from "./panels.js";
import { partsOf } from "./shop.js";
import { openStudio } from "./support.js";

export async function openGenerate(context, files, provider, options, others) {
  const studio = await openStudio(context, files, { provider, providerOptions: { [provider]: options }, ...others });
  await openTab(studio.page, "Generate");
  expect(await studio.page.getByLabel("Provider").inputValue()).toBe(provider);
  return { ...studio, ...partsOf(studio.page) };
}

export const message = (page) => page.getByLabel("The user's message");
export const column = (page, number) => page.getByRole("region", { name: `Column ${number}` });
export const answers = (scope) => scope.locator(".assistant:not([aria-busy]) > .answer").allInnerTexts();

export async function say(page, text) {
  await message(page).fill(text);
  await page.keyboard.press("Control+Enter");
}

/** A Chat Completions server. `reply` gives the assistant's message, or answers by itself. */
export async function modelServer({ onTestFinished }, reply) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push(body);
    const given = reply(body, response);
    if (!given) return;
    const choice = {
      message: { role: "assistant", ...given },
      finish_reason: given.tool_calls ? "tool_calls" : "stop",
    };
    const usage = { prompt_tokens: 1000, completion_tokens: 100, total_tokens: 1100 };
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify({ choices: [choice], usage }));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, options: { baseUrl: `http://127.0.0.1:${server.address().port}`, apiKey: "test" } };
}
