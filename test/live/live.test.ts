import { describe, expect, test } from "vitest";
import { packOf } from "../support/project.js";
import { clientsOf } from "./clients.js";
import { fitsSchema, probeServer, readsNewerLimit, SCHEMA } from "./server.js";

const QUESTION = "Describe the sea in a long paragraph.";
const packWith = (parameters, fields = {}) =>
  packOf({ system_template: "You answer in English.", parameters: { temperature: 0, ...parameters }, ...fields });

describe.each(await probeServer())("$name", async (api) => {
  if (!api.isSpoken) return void test("every client", ({ skip }) => skip("the server does not speak this API"));

  describe.each(Object.entries(await clientsOf(api)))("%s", (name, client) => {
    if (!client) return void test("every test", ({ skip }) => skip("the SDK cannot talk to this server on its own"));
    const isOurs = /engine|promptpack/.test(name);
    /** The same question, answered whole and as a stream. */
    const bothWays = async (pack, input = QUESTION) => [
      await client.whole(pack, input),
      await client.stream(pack, input, () => {}),
    ];

    test("a plain answer has text, a reason and a count", async () => {
      const { text, finish, tokens } = await client.whole(packWith({ max_tokens: 16 }), QUESTION);
      expect(text).toMatch(/[ae]/);
      expect(["stop", "length"]).toContain(finish);
      expect(tokens).toBeGreaterThan(0);
    });

    test("a streamed answer is the sum of its pieces", async () => {
      const pieces = [];
      const { text } = await client.stream(packWith({ max_tokens: 16 }), QUESTION, (piece) => pieces.push(piece));
      expect(pieces.length).toBeGreaterThan(1);
      expect(pieces.join("").trim()).toBe(text.trim());
    });

    test("a cancelled answer gives no result", async () => {
      const controller = new AbortController();
      const asked = client.stream(packWith({ max_tokens: 300 }), QUESTION, () => controller.abort(), controller.signal);
      await expect(asked).rejects.toThrow(/abort/i);
      expect(controller.signal.aborted).toBe(true);
    });

    test("a stop sequence ends the answer before it", async ({ skip }) => {
      skip(api.name === "openai-responses", "this API has no stop sequences");
      for (const outcome of await bothWays(packWith({ max_tokens: 16, stop: ["a", "e"] }))) {
        expect(outcome).toMatchObject({ finish: "stop", text: expect.not.stringMatching(/[ae]/) });
      }
    });

    test("the token limit cuts the answer, and that is told", async ({ skip }) => {
      if (api.name === "openai" && name === "the vendor's SDK")
        skip(!(await readsNewerLimit()), "the server ignores max_completion_tokens");
      const [whole, streamed] = await bothWays(packWith({ max_tokens: 16 }));
      expect(whole.tokens).toBe(16);
      // Servers that imitate the Responses API call a cut answer completed, which only our own provider sees through.
      if (api.name === "openai-responses" && name.includes("SDK")) return;
      expect([whole.finish, streamed.finish]).toEqual(["length", "length"]);
    });

    const withSchema = packWith({ max_tokens: 32 }, { output_schema: SCHEMA });

    test("an answer fits its output schema", async ({ skip }) => {
      skip(!api.followsSchema, "the server ignores a schema on this API");
      for (const { text, accepted } of await bothWays(withSchema, "Name a colour.")) {
        expect(text).toSatisfy(fitsSchema);
        if (isOurs) expect(accepted).toBe(true);
      }
    });

    // The AI SDK may ask for a schema in another way, such as by a tool.
    if (isOurs && !name.includes("SDK") && !api.followsSchema) {
      test("an answer that ignores its output schema is rejected", async () => {
        expect(await bothWays(withSchema, "Name a colour.")).toMatchObject([{ accepted: false }, { accepted: false }]);
      });
    }

    if (name.includes("engine")) {
      test("the answer's message is taken back as history", async () => {
        // Otherwise the AI SDK sends only the answer's id, which a server that stores nothing does not know.
        const provider_options = api.name === "openai-responses" ? { openai: { store: false } } : undefined;
        const pack = packWith({ max_tokens: 16, provider_options });
        const asking = (content) => ({ role: "user", content });
        const without = await client.whole(pack, [asking(QUESTION), asking("Go on.")]);
        for (const { message, tokens } of await bothWays(pack)) {
          const { usage } = await client.whole(pack, [asking(QUESTION), message, asking("Go on.")]);
          expect(usage.prompt_tokens).toBeGreaterThan(without.usage.prompt_tokens + tokens / 2);
        }
      });
    }
  });
});
