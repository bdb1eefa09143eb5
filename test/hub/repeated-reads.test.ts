import { expect, onTestFinished, test } from "vitest";
import { hubInMemory } from "../support/hub-app.js";
import { publishText } from "../support/hub-server.js";

test.each(["/api/hub/resolve?ref=a/p:live", "/api/hub/pack?ref=a/p:live", "/api/v1/prompts/a/p/resolve?selector=live"])(
  "asking for %s again follows each key's rights, and each change",
  async (path) => {
    const { hub, app } = await hubInMemory();
    onTestFinished(() => hub.close());
    await publishText(hub, "a/p", "One.", { alias: "live" });
    const reader = await hub.createKey("reader", [{ namespace: "a", level: "read" }]);
    const stranger = await hub.createKey("stranger", [{ namespace: "b", level: "read" }]);
    async function expectTwice({ secret }, status, text) {
      for (let round = 0; round < 2; round++) {
        const response = await app.request(path, { headers: { "x-api-key": secret } });
        expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(text)]);
      }
    }
    await expectTwice(reader, 200, "One.");
    await expectTwice(stranger, 404, "cannot read");
    await publishText(hub, "a/p", "Two.", { alias: "live" });
    await expectTwice(reader, 200, "Two.");
    await hub.revokeKey(reader.id);
    await expectTwice(reader, 401, "revoked");
  },
);
