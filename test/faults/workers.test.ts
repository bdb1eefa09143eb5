import { expect, onTestFinished, test, vi } from "vitest";
import { RemoteHub } from "../../src/client/index.js";
import { publishText, startHub } from "../support/hub-server.js";

const RUNAWAY = '---\nvariables: [{ name: word, validation: { pattern: "^(a+)+$" } }]\n---\n{{word}}';

test("one key's runaway renders hold up no other key, are dropped with their callers, and are bounded", async () => {
  const { url, hub, logs, stop } = await startHub();
  onTestFinished(stop);
  await publishText(hub, "wild/p", RUNAWAY);
  await publishText(hub, "calm/p", "Calm.");
  const keyFor = async (namespace) => (await hub.createKey(namespace, [{ namespace, level: "read" }])).secret;
  const [wild, calm] = [await keyFor("wild"), new RemoteHub({ url, apiKey: await keyFor("calm") })];
  const hangUp = new AbortController();
  const runaway = () =>
    fetch(`${url}/api/hub/render?ref=wild/p`, {
      method: "POST",
      headers: { "x-api-key": wild },
      body: JSON.stringify({ state: { vars: { word: `${"a".repeat(50)}!` } } }),
      signal: hangUp.signal,
    }).catch(() => undefined);
  const logged = (status) => logs.filter((line) => line.status === status).length;

  expect((await runaway()).status).toBe(422);
  const flood = Array.from({ length: 30 }, runaway);
  const refused = await Promise.race(flood);
  expect([refused.status, refused.headers.has("retry-after")]).toEqual([503, true]);
  expect((await calm.render("calm/p")).prompt.systemPrompt).toBe("Calm.");
  expect(logged(422)).toBeLessThan(5);

  await vi.waitFor(() => expect(logged(503)).toBeGreaterThan(5), 10_000);
  hangUp.abort();
  await vi.waitFor(() => expect(logged(499)).toBeGreaterThan(12), 10_000);
});
