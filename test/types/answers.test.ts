import { expect, test } from "vitest";
import { watch } from "../../src/compiler/index.js";
import { installedApp, typeErrors } from "../support/app.js";

const SOURCES = {
  "prompts/triage.md": `---
allowed_tools: [find, refund]
variables: [{ name: company, type: string }, { name: user, type: object, required: false }]
output_schema: { type: object, properties: { urgent: { type: boolean } }, required: [urgent] }
---
{{company}} {{user}}`,
  "prompts/greet.md": "Hello, {{who}}.",
  "prompts/plain.md": "Hello.",
  "tools/all.yaml": `- { name: find, description: d, input_schema: { properties: { order: { type: string } }, required: [order] } }
- { name: refund, description: d, input_schema: { properties: { cents: { type: integer } }, required: [cents] } }`,
};

const PRELUDE = `
import { generateText, type LanguageModel, Output, stepCountIs, streamText } from "ai";
import { type AssembledPrompt, loadPack, type Registry, type TypedPrompt } from "promptpack";
import { toAISDK } from "promptpack/adapters";
import { Engine, type EngineOptions, type GenerationResult, MockProvider, type PromptState, type RunOptions } from "promptpack/engine";
import { parseOutput, parseToolCall } from "promptpack/schemas";
import type { Prompts } from "./app.pack.js";

type Same<A, B> = 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false;
declare function is<Wanted>(): <Given>(value: Given, ...proof: Same<Given, Wanted> extends true ? [] : [never]) => void;
declare const model: LanguageModel;
declare const text: string;
declare const untyped: Registry;
interface Shop { company: string; founded: number }
declare const shop: Shop;
const app = await loadPack<Prompts>("dist/app.pack.json");
const prompt = app.loadWithVars("triage", { company: "a" });
const engine = new Engine(app, { prompt: "triage", provider: "openai" });
`;

const TYPED = `
is<{ urgent: boolean }>()(parseOutput(prompt, text));
is<string>()(parseOutput(app.load("plain"), text));
is<unknown>()(parseOutput(untyped.load("any"), text));
is<string | { urgent: boolean }>()(parseOutput(text ? prompt : app.load("plain"), text));
is<{ urgent: boolean }>()(parseOutput(app.withVars({ company: "a" }).load("triage"), text));
prompt satisfies TypedPrompt<Prompts, "triage">;
const call = parseToolCall(prompt, {});
if (call.name === "find") is<string>()(call.arguments.order);
else is<number>()(call.arguments.cents);

const request = toAISDK(prompt, { model, execute: { find: async ({ order }, { toolCallId }) => ({ found: order + toolCallId }) } });
const result = await generateText(request);
is<{ urgent: boolean }>()(result.output);
for (const call of result.staticToolCalls) if (call.toolName === "refund") is<number>()(call.input.cents);
for (const done of result.staticToolResults) if (done.toolName === "find") is<{ found: string }>()(done.output);
is<{ urgent: boolean }>()(await streamText({ ...request, stopWhen: stepCountIs(2) }).output);
if (request.output) is<{ urgent: boolean }>()(await streamText({ ...request, output: Output.object({ schema: request.output.schema }) }).output);
const bare = await generateText(toAISDK(prompt, { model }));
is<{ urgent: boolean }>()(bare.output);
for (const { input } of bare.staticToolCalls) is<{ order: string } | { cents: number }>()(input);
await generateText(toAISDK(untyped.load("any"), { model, execute: { find: (input: { order: string }) => input.order } }));

const run = await engine.run({ vars: { company: "a" } }, { execute: { refund: ({ cents }) => is<number>()(cents) } });
is<{ urgent: boolean } | undefined>()(run.output);
for await (const { result } of engine.stream({ vars: shop })) is<boolean | undefined>()(result?.output?.urgent);
await new Engine(app.withVars({ company: "a" }), { prompt: "triage" }).run({ vars: {} });
app satisfies Registry;
app.withVars({ who: 1 }) satisfies Registry;
`;

/** Each of these compiled before prompts, engines and bound values had types. */
const AS_BEFORE = `
let chosen = app.load("plain");
chosen = prompt;
chosen = untyped.load(text);
[prompt, chosen] satisfies AssembledPrompt[];
app.withVars(shop).load("triage");
app.withVars<{ company: string }>({ company: "a" }).load("triage");
app.withVars(new Map([["company", "a"]]));
app.withVars({} as Record<string, unknown>);
app.withVars({ company: process.env.COMPANY });
const bind = <Given extends { company: string }>(given: Given) => app.withVars(given);
untyped.withVars({ anything: 1 });
const forAcme = <P extends { [Name in keyof P]: { vars: object } }>(any: Registry<P>) => any.withVars({ company: "a" });
const ask = <P extends { [Name in keyof P]: { vars: object } }>(any: Registry<P>) =>
  new Engine(any, { prompt: "triage" }).run({ vars: { company: "a" } });
for (const who of [shop, { a: 1 }, { then: "later" }, [1], new Map(), 1n, {}]) app.loadWithVars("greet", { who });
app.loadWithVars("greet", { who: { literal: 1 } });
toAISDK<LanguageModel>(prompt, { model }).tools?.[text]?.description;

declare const options: EngineOptions;
declare const runOptions: RunOptions;
declare const state: PromptState;
const engines: Engine[] = [engine, new Engine(app, options), new Engine(app), new Engine({}), new Engine("file.json")];
let current = new Engine(app, { prompt: "greet", provider: "mock" });
current = new Engine(app, { prompt: "greet", provider: "ollama" });
current = new Engine(app, { prompt: "greet", provider: new MockProvider() });
await new Engine(app, { prompt: text, provider: process.env.PROVIDER }).run({ vars: { anything: 1 } });
await new Engine(untyped, { prompt: "any", provider: text ? "mock" : new MockProvider() }).run({ vars: { anything: 1 } });
(await engine.run(state, runOptions)) satisfies GenerationResult;
engine.hydrate(state);
await engine.run();
const byName = { triage: engine, greet: current };
await byName[text ? "triage" : "greet"].run({ vars: { company: "a", who: "b" } });
for (const one of [engine, current]) (await one.run(state, { input: text })).text;
new Map<string, Engine>([["a", engine], ["b", current]]);
for (const prompt of app.listTaskTypes()) await new Engine(app, { prompt }).run(state);
class Logged extends Engine {
  override run(state?: PromptState, options?: RunOptions): Promise<GenerationResult> {
    return super.run(state, options);
  }
}
new Logged(app, { prompt: "triage", provider: "mock" });
`;

const WRONG = [
  'app.withVars({ compny: "a" });',
  'app.withVars({ company: "a", woh: "b" });',
  "app.withVars({ company: 1 });",
  "app.withVars({ who: Promise.resolve(1) });",
  'app.loadWithVars("greet", { who: Promise.resolve("a") });',
  'app.loadWithVars("triage", { company: "a", user: Promise.resolve({}) });',
  'new Engine(app, { prompt: "triag" });',
  'new Engine(app, { prompt: "triage", provider: "opnai" });',
  "engine.run({ vars: { compny: 1 } });",
  'engine.run({ vars: { company: "a", usr: {} } });',
  "engine.stream({ vars: { company: 1 } });",
  "engine.hydrate({ vars: {} });",
  "engine.run({}, { execute: { fnd: () => 1 } });",
  "engine.run({}, { execute: { find: (input: { order: number }) => input } });",
  "toAISDK(prompt, { model, execute: { fnd: () => 1 } });",
  "toAISDK(prompt, { model, execute: { find: () => 1, refnd: () => 1 } });",
  "toAISDK(prompt, { model, execute: { find: ({ cents }) => cents } });",
  "is<string>()(parseOutput(prompt, text));",
];

test("answers, tools, bound values and engines are typed, with no cast", async () => {
  const wrong = WRONG.map((line) => `// @ts-expect-error\n${line}\n`).join("");
  const cwd = installedApp({ ...SOURCES, "use.ts": PRELUDE + TYPED + AS_BEFORE + wrong });
  await (await watch({ cwd, types: "app.pack.d.ts" })).close();
  expect(typeErrors(cwd, ["use.ts"], { skipLibCheck: true })).toBe("");
}, 60_000);
