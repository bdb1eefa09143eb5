import { expect, test } from "vitest";
import { toAnthropic, toGemini, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { promptOf } from "./prompts.js";

const options = { model: "m", maxTokens: 10, input: "Hi" };
const cached = () => promptOf({ system_template: 'The rules.\n{{cache "above"}}\nFor {{name}}.' }, { name: "Ada" });
const plain = () => promptOf({ system_template: "The rules.\nFor {{name}}." }, { name: "Ada" });

test("Anthropic gets its own marker for the cache", () => {
  expect(toAnthropic(cached(), options).system).toEqual([
    { type: "text", text: "The rules.\n", cache_control: { type: "ephemeral" } },
    { type: "text", text: "For Ada." },
  ]);
});

test.each([toOpenAI, toOpenAIResponses, toGemini])("%o caches by itself, so the marker changes nothing", (adapter) => {
  expect(adapter(cached(), options)).toEqual(adapter(plain(), options));
});

test("an image whose address shows no type is sent by its address", () => {
  const url = "https://example.com/photos/7";
  const prompt = promptOf({ system_template: '{{role "user"}}{{media url=url}}' }, { url });
  expect(toAnthropic(prompt, { model: "m", maxTokens: 10 }).messages).toEqual([
    { role: "user", content: [{ type: "image", source: { type: "url", url } }] },
  ]);
});
