import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { createLog } from "../../src/hub/http/log.js";

test("a log that nothing reads stops growing, and later says how many lines it dropped", async () => {
  const output = new PassThrough();
  const log = createLog("info", output);
  log("info", "first", { filler: "x".repeat(9e6) });
  await vi.waitFor(() => expect(output.writableLength).toBeGreaterThan(0), 10_000);
  for (let line = 0; line < 3; line++) log("info", "lost");
  const read = text(output);
  await vi.waitFor(() => expect(output.writableLength).toBe(0), 10_000);
  log("info", "last");
  await delay(50);
  output.end();
  const lines = (await read).trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { message: "first" },
    { dropped: 3 },
    { message: "last" },
  ]);
});
