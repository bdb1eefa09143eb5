import { expect, test } from "vitest";
import { installExample, newFolder, run, serve } from "./apps.js";

test("the Node service passes its tests, builds, and serves from another working folder", async () => {
  const root = await installExample("node-service");
  expect(await run(root, "npm test && npm run build")).toContain("1 passed, 0 failed");
  const { url } = await serve(newFolder("elsewhere"), [`${root}/dist/server.js`]);
  expect((await (await fetch(`${url}/?tier=gold&ticket=Help`)).json()).messages).toEqual([
    { role: "system", content: expect.stringContaining("for Acme.\nMark this one as urgent.") },
    { role: "user", content: "Help" },
  ]);
  expect((await fetch(`${url}/?tier=silver`)).status).toBe(400);
});
