import { expect, onTestFinished, test, vi } from "vitest";
import { hubInMemory } from "../support/hub-app.js";
import { publishText } from "../support/hub-server.js";

test("large bodies wait unread for a place, of which one key gets only some, and a full queue is a 503", async () => {
  const { hub, app } = await hubInMemory({ log() {} });
  onTestFinished(() => hub.close());
  await publishText(hub, "a/p", "Text.");
  const keys = [];
  for (let index = 0; index < 4; index++)
    keys.push((await hub.createKey(`k${index}`, [{ namespace: "a", level: "write" }])).secret);
  let hangUp: () => void;
  const hungUp = new Promise((resolve) => (hangUp = resolve));
  let started = 0;
  function upload(key) {
    async function pull(controller) {
      started++;
      await hungUp;
      controller.error(new Error("gone"));
    }
    const body = new ReadableStream({ pull }, { highWaterMark: 0 });
    const headers = { "x-api-key": key, "content-length": "9000000" };
    return app.request("/api/hub/assets?ref=a/p&name=big", { method: "POST", headers, body, duplex: "half" });
  }
  const send = (key, count) => Array.from({ length: count }, () => upload(key));

  const uploads = send(keys[0], 505);
  const refused = await Promise.race(uploads);
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "2"]);
  await vi.waitFor(() => expect(started).toBe(4), 10_000);
  uploads.push(...keys.slice(1).flatMap((key) => send(key, 4)));
  await vi.waitFor(() => expect(started).toBe(12), 10_000);
  const small = { method: "POST", headers: { "x-api-key": keys[0] }, body: "{}" };
  expect((await app.request("/api/hub/render?ref=a/p", small)).status).toBe(200);
  expect(started).toBe(12);

  hangUp();
  await Promise.all(uploads);
  expect(started).toBe(504 + 12);
});
