import { encode } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { toAnthropic, toGemini, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { compile } from "../../src/compiler/index.js";
import { Registry } from "../../src/runtime/index.js";
import { eventually } from "./panels.js";
import { partsOf, SHOP } from "./shop.js";
import { openStudio } from "./support.js";

const HOSTILE = `<img src=x onerror="document.title='run'"><script>alert(1)</script>{{company}}`;

const FILES = {
  ...SHOP,
  "promptpack.config.json": '{ "id": "shop", "env": "prod" }',
  "prompts/ask.md": `---
description: ${JSON.stringify(HOSTILE)}
variables:
  - { name: company, validation: { max_length: 90 } }
  - { name: region, default: us, validation: { enum: [us, uk] } }
  - { name: days, type: number, default: 30 }
  - { name: vip, type: boolean, default: false }
  - { name: topics, type: array, default: [] }
allowed_tools: [find_order]
parameters: { max_tokens: 200, top_k: 5 }
---
At {{company}} in {{region}}, {{days}} days.{{#if vip}} Urgent.{{/if}}{{#each topics}} {{this}}{{/each}}
#ECP-IF-MODEL claude-*
Think first.
#ECP-NOT-MODEL
#ECP-IF-ENV dev
A test.
#ECP-NOT-ENV
{{> tone}}
`,
  "prompts/note.yaml": `apiVersion: promptkit.altairalabs.ai/v1alpha1
kind: PromptConfig
metadata: { name: note }
spec:
  assembly_order: [task, ending]
  sections:
    task: { items: [{ id: write, text: Write a note. }] }
    ending: { items: [{ id: sign, text: Sign it. }] }
  routes:
    sms: { assembly_order: [task], generation: { max_tokens: 60 } }
`,
  "prompts/price.jinja": "{{ currency | upper }}",
};

test("the preview follows the form and the pickers, and marks and counts each part", async (context) => {
  const { page, expectAccessible } = await openStudio(context, FILES);
  const { messages, button, open } = partsOf(page);
  const field = (name) => page.getByLabel(name, { exact: true });
  const marked = (title) => page.locator(`.message [title="${title}"]`).allTextContents();

  await eventually(messages).toEqual(["At {{company}} in us, 30 days.\nBe warm and brief."]);
  await page.getByText("1 to fill in").waitFor();
  await field("company").fill(HOSTILE);
  await eventually(() => marked("value company")).toEqual([HOSTILE]);
  expect(await page.locator("main img, main script, nav img").count()).toBe(0);

  await field("company").fill("x".repeat(91));
  await page.getByText("It must have a length of at most 90.").waitFor();
  await page.getByText("Last good preview.").waitFor();
  expect(await marked("value company")).toEqual([HOSTILE]);

  await field("company").fill("Acme");
  await field("region").selectOption("uk");
  await field("days").pressSequentially("0.50");
  await field("vip").check();
  await field("topics").fill('["a"');
  await page.getByText("This is not JSON yet").waitFor();
  await field("topics").fill('["a", "b"]');
  await field("Environment").selectOption("dev");
  const text = "At Acme in uk, 0.5 days. Urgent. a b\nA test.\nBe warm and brief.";
  await eventually(messages).toEqual([text]);
  expect(await field("days").inputValue()).toBe("0.50");
  expect(await marked("fragment tone")).toEqual(["Be warm and brief."]);

  await page.getByText("in o200k").waitFor();
  await eventually(() => page.locator(".message-head .push").textContent()).toBe(`${encode(text).length} tokens`);
  const parts = await page.getByRole("list", { name: "Tokens by part" }).getByRole("listitem").allTextContents();
  expect(parts).toContain(`tone ${encode("Be warm and brief.").length}`);
  expect(parts).toContain(`{{company}} ${encode(" Acme").length}`);
  const total = parts.reduce((sum, part) => sum + Number(part.split(" ").at(-1)), 0);
  expect(await page.locator(".tokens strong").textContent()).toBe(`${total} tokens`);

  await button("Compare two models").click();
  const forClaude = text.replace("A test.", "Think first.\nA test.");
  await eventually(messages).toEqual([text, forClaude]);
  await expectAccessible();
  await field("Model").selectOption("Other…");
  await field("Model").and(page.locator("input")).fill("claude-next");
  await eventually(messages).toEqual([forClaude, forClaude]);
  await button("Compare two models").click();

  await open("note");
  await eventually(() => marked("section ending")).toEqual(["Sign it."]);
  await field("Route").selectOption("sms");
  await eventually(messages).toEqual(["Write a note."]);
  await open("price");
  await field("currency").fill("eur");
  await eventually(messages).toEqual(["EUR"]);
  await open("ask");
  await eventually(messages).toEqual([forClaude]);
});

test("each SDK's request is the one that its adapter gives a service", async (context) => {
  const permissions = ["clipboard-read", "clipboard-write"];
  const { page, cwd, expectAccessible } = await openStudio(context, FILES, { page: { permissions } });
  const { button, open } = partsOf(page);
  const registry = new Registry((await compile({ cwd })).pack);
  const shown = () => page.locator(".request").textContent();
  const parsed = async () => JSON.parse(await shown());
  const sdk = page.getByLabel("SDK");

  await page.getByRole("tab", { name: "Preview" }).press("ArrowRight");
  await page.getByText("Still to fill in: company.").waitFor();
  await page.getByLabel("company", { exact: true }).fill(HOSTILE);
  await page.getByLabel("User's turn").fill("Hi");
  await page.getByText(/Left out: toOpenAI cannot send the parameter top_k/).waitFor();
  await expectAccessible();

  for (const [label, adapter, model] of [
    ["OpenAI", toOpenAI, "gpt-4o"],
    ["OpenAI Responses", toOpenAIResponses, "gpt-4o"],
    ["Anthropic", toAnthropic, "claude-sonnet-4-5"],
    ["Gemini", toGemini, "gemini-2.5-flash"],
  ]) {
    await sdk.selectOption(label);
    const prompt = registry.loadWithVars("ask", { company: HOSTILE }, model);
    await eventually(parsed).toEqual(adapter(prompt, { model, input: "Hi", onUnsupported() {} }));
  }
  await button("Copy request").click();
  await page.getByText("Copied").waitFor();
  expect(await page.evaluate("navigator.clipboard.readText()")).toBe((await shown()).trimEnd());

  await sdk.selectOption("AI SDK");
  await eventually(shown).toContain("jsonSchema(");
  const request = new Function("jsonSchema", `return ${await shown()}`)((schema) => ({ schema }));
  expect(request.tools.find_order.inputSchema.schema.properties).toEqual({ id: { type: "string" } });
  await sdk.selectOption("LangChain");
  await eventually(parsed).toMatchObject({ modelFields: { maxTokens: 200 }, messages: [{}, { content: "Hi" }] });

  await sdk.selectOption("Anthropic");
  await open("note");
  await page.getByText("This API needs max_tokens").waitFor();
  await page.getByLabel("Route").selectOption("sms");
  await eventually(parsed).toMatchObject({ max_tokens: 60 });
});
