import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { compile, validate } from "../../src/compiler/index.js";
import { buildOnce } from "../../src/compiler/service.js";
import { runTests } from "../../src/evaluate/tests/runner.js";
import { open, packOfFiles, tempProject } from "../support/project.js";

const FILE = "prompts/p.prompt.yml";
const user = (content) => [{ role: "user", content }];
const packFor = (fields) => packOfFiles({ [FILE]: stringify(fields) });
const diagnosticsFor = async (text) => (await compile({ cwd: tempProject({ [FILE]: text }) })).diagnostics;

test("messages, settings and the schema", () => {
  const schema = { type: "object", properties: { a: { type: "string" } } };
  const pack = packFor({
    name: "A title",
    model: "openai/gpt-4o",
    modelParameters: { maxTokens: 50, top_p: 0.5, stop: ["END"] },
    responseFormat: "json_schema",
    jsonSchema: JSON.stringify({ name: "answer", strict: true, schema }),
    messages: [{ role: "System", content: "Be brief.\n" }, ...user("{{a.b}} {{user-name}} {{#if x}}")],
  });
  expect(validate(pack)).toEqual([]);
  expect(open(pack).loadWithVars("p", { "a.b": "1", "user-name": "2" })).toMatchObject({
    messages: [{ role: "system", content: "Be brief.\n" }, ...user("1 2 {{#if x}}")],
    parameters: { max_tokens: 50, top_p: 0.5, stop: ["END"] },
    outputSchema: schema,
  });
  expect(pack.metadata["x-promptpack"].prompts.p.generation).toEqual({ provider: "openai", model: "gpt-4o" });
});

test("only {{name}} is replaced, whatever stands around it", () => {
  const names = ["a", "this", "else", "true", "role", "history", "json", "cache", "0", "a.b"];
  const noise = ["{", "}", "{{", "}}", "\\", "\n", " ", "~", "{{!}}", "{{> f}}", "{{{{/raw}}}}", "#ECP-IF-ENV x\n"];
  const pieces = fc.array(fc.constantFrom(...noise, ...names.map((name) => `{{${name}}}`)), { maxLength: 10 });
  const values = Object.fromEntries(names.map((name) => [name, `<${name}>`]));
  const property = fc.property(pieces, (parts) => {
    const content = `:${parts.join("")}`;
    const { messages } = open(packFor({ messages: user(content) })).loadWithVars("p", values);
    expect(messages).toEqual(user(content.replace(/\{\{([\w.-]+)\}\}/g, "<$1>")));
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([
  ["messages:\n  - role: robot\n    content: Hi", "field-invalid", 2],
  ["messages:\n  - role: user", "field-missing", 2],
  ["messages: Hi", "field-invalid", 1],
  ["messages: [{ role: user, content: Hi }]\nmodelParameters:\n  topP: 7", "field-invalid", 3],
  ["messages: [{ role: user, content: Hi }]\nresponseFormat: json_schema", "field-missing", 2],
  ["messages: [{ role: user, content: Hi }]\nresponseFormat: json_schema\njsonSchema: '{'", "field-invalid", 3],
  ["messages: [{ role: user, content: Hi }]\njsonSchema: '{}'", "github-field-ignored", 2],
  ["messages: [{ role: user, content: Hi }]\nevaluators:\n  - uses: acme/x", "github-field-ignored", 3],
  ['messages:\n  - role: user\n    content: |\n      {{"a"}} {{b}}\n      x\u200by', "text-invisible", 5],
])("%j draws %s at its line", async (text, code, line) =>
  expect(await diagnosticsFor(text)).toMatchObject([{ code, line, file: FILE }]),
);

/** Runs a file's tests against a model that gives these replies in turn. */
async function run(evaluators, replies) {
  const fields = {
    messages: user("Capital of {{input}}?"),
    testData: [{ input: "France", expected: "Paris (FR)" }],
    evaluators,
  };
  const { pack, builds, diagnostics } = await buildOnce({ cwd: tempProject({ [FILE]: stringify(fields) }) });
  expect(diagnostics).toEqual([]);
  const requests = [];
  const provider = { name: "scripted", generate: async (request) => ({ text: replies[requests.push(request) - 1] }) };
  const cases = builds[0].prompts[0].source.spec.tests.map((test) => ({
    registry: open(pack),
    taskType: "p",
    name: test.name,
    test,
  }));
  const [{ status }] = await runTests(cases, { connect: () => provider, concurrency: 1 });
  return { status, requests };
}

test.each([
  ["contains", "It is paris (fr).", "passed"],
  ["contains", "Paris FR", "failed"],
  ["equals", " Paris (FR)\n", "passed"],
  ["equals", "paris (fr)", "failed"],
  ["startsWith", "\nPARIS (FR), yes", "passed"],
  ["startsWith", "Yes,\nParis (FR)", "failed"],
  ["endsWith", "Yes, paris (FR)\n", "passed"],
  ["endsWith", "Paris (FR).", "failed"],
])("%s, for the answer %j: %s", async (comparison, answer, status) =>
  expect((await run([{ name: "e", string: { [comparison]: "{{expected}}" } }], [answer])).status).toBe(status),
);

test.each([
  ["Right.", "passed"],
  ["wrong", "failed"],
  ["Who knows", "failed"],
])("an llm evaluator that replies %j: %s", async (verdict, expected) => {
  const choices = [
    { choice: "wrong", score: 0 },
    { choice: "right", score: 0.5 },
  ];
  const llm = { modelId: "openai/o3", systemPrompt: "Judge.", prompt: "{{completion}} = {{expected}}?", choices };
  const { status, requests } = await run([{ name: "e", llm }], ["{{input}}", verdict]);
  expect(status).toBe(expected);
  expect(requests[1]).toMatchObject({
    model: "o3",
    prompt: { messages: [{ role: "system", content: "Judge." }, ...user("{{input}} = Paris (FR)?")] },
  });
});

test.each([
  ["1", "failed"],
  ["2", "passed"],
])("github/similarity with the grade %s: %s", async (grade, expected) => {
  const { status, requests } = await run([{ name: "e", uses: "github/similarity" }], ["Lyon", grade]);
  expect(status).toBe(expected);
  expect(requests[1].prompt.messages[1].content).toMatch(/Paris \(FR\).*Lyon/s);
});
