import { expect, test } from "vitest";
import { modelServer, promptFile, testedProject, toolCall } from "./project.js";

const TOOL = JSON.stringify({
  name: "refund",
  description: "Pays back.",
  input_schema: { type: "object", properties: { cents: { type: "integer" } }, required: ["cents"] },
});

/** Each test's failures, as one text. */
async function failuresOf(fields, reply, { files = {}, ...flags } = {}) {
  const server = await modelServer(reply);
  const project = testedProject({ "prompts/p.md": promptFile(fields), "tools/refund.json": TOOL, ...files });
  const results = await project.results({ ...server.flags, ...flags });
  return results.map(({ failures }) => failures.join(" "));
}

const expecting = (...responses) => ({ tests: responses.map((response) => ({ response })) });

test("JSON is compared as JSON, and by path", async () => {
  const fields = expecting(
    { equals_json: '{"a":1,"b":[{"id":"7"}]}' },
    { equals_json: { b: [{ id: "7" }] } },
    { json: { "$.b[0].id": "7", a: 1 } },
    { json: { "b[0].id": 7, constructor: null } },
  );
  expect(await failuresOf(fields, () => '{ "b": [ {"id": "7"} ], "a": 1.0 }')).toEqual([
    "",
    "The response has a surplus 1 at a.",
    "",
    'The response has "7" at b[0].id, not 7. The response has nothing at constructor, not null.',
  ]);
});

test("a table's cell equals JSON of any type, but keeps its zeros", async () => {
  const fields = { tests: [{ cases: "c.csv", response: { json: { v: "{{v}}" } } }] };
  const files = { "prompts/c.csv": 'input,v\n3,3\n"""3""",3\ntrue,TRUE\n[1],[1]\n7,007\n' };
  const failures = await failuresOf(fields, (input) => `{"v": ${input}}`, { files });
  expect(failures).toEqual(["", "", "", "", 'The response has 7 at v, not "007".']);
});

test("a call must fit its schema and the expected arguments", async () => {
  const calling = (input, calls_tools) => ({ input, response: { calls_tools } });
  const tests = [
    calling("5", [{ name: "refund", arguments: { cents: 5 } }]),
    calling("6", [{ name: "refund", arguments: { cents: 5 } }]),
    calling('"all"', ["refund"]),
  ];
  const reply = (input) => toolCall("refund", { cents: JSON.parse(input) });
  expect(await failuresOf({ allowed_tools: ["refund"], tests }, reply)).toEqual([
    "",
    "The call to refund has 6 at cents, not 5.",
    expect.stringContaining("breaks its schema"),
  ]);
});

test("a conversation goes on with scripted results", async () => {
  const scripted = (cents) => ({
    history: [
      { role: "user", content: "Order A7." },
      { role: "assistant", content: "Yes?" },
    ],
    input: "Refund it.",
    tool_results: [{ name: "refund", arguments: { cents }, result: { paid: true } }],
    response: { calls_tools: ["refund"], contains: 'Order A7. {"paid":true}' },
  });
  const reply = (last, { messages }) =>
    last === "Refund it." ? toolCall("refund", { cents: 5 }) : `${messages[1].content} ${last}`;
  expect(await failuresOf({ allowed_tools: ["refund"], tests: [scripted(5), scripted(6)] }, reply)).toEqual([
    "",
    expect.stringContaining('No entry of tool_results fits the call to refund with {"cents":5}'),
  ]);
});

test("limits hold, and one that cannot be checked does not pass", async () => {
  const limits = { max_total_tokens: 110, max_output_tokens: 10, max_cost: 0.0003, max_latency_ms: 60_000 };
  const fields = expecting(limits, {
    max_total_tokens: 109,
    max_output_tokens: 9,
    max_cost: 0.0002,
    max_latency_ms: 0,
  });
  expect(await failuresOf(fields, () => "Yes.", { price: ["2,10"] })).toEqual([
    "",
    expect.stringMatching(/110 tokens in all.*10 output tokens.*0.0003 dollars.* ms, more than 0/),
  ]);
  expect(await failuresOf(expecting(limits), () => "Yes.")).toEqual([expect.stringContaining("no --price")]);
});

test("functions come from modules, and validators' handlers from the config", async () => {
  const files = {
    "checks.ts": `export const echoes = (text: string, { row }) => ({ ok: text === row.word, reason: "no echo" });
      export const forgets = () => {};
      export const short = (text, { most }) => text.length <= most;`,
    "promptpack.config.ts": `export default { id: "demo", validators: { short: "./checks.ts#short", calm: (text) => !text.includes("!") } };`,
    "prompts/c.csv": "input,word\nyes,yes\nno!!,never\n",
  };
  const validators = [{ type: "short", params: { most: 3 } }];
  const tests = [
    { cases: "c.csv", response: { check: "../checks.js#echoes", validators: [{ type: "calm" }] } },
    { input: "a", response: { check: "../checks.ts#forgets" } },
  ];
  expect(await failuresOf({ validators, tests }, (input) => input, { files })).toEqual([
    "",
    expect.stringMatching(/rejected: short.*fails calm.*fails: no echo/),
    expect.stringContaining("gave neither a boolean"),
  ]);
});

test("another model judges, and sees the tool calls", async () => {
  const reply = (text, { model }) =>
    model === "m" ? toolCall("refund", { cents: 5 }) : `SCORE: ${model === "j" && /refund with.*5/.test(text) ? 9 : 1}`;
  const fields = { allowed_tools: ["refund"], ...expecting({ rubric: "Refunds.", judge_model: "j" }) };
  expect(await failuresOf(fields, reply)).toEqual([""]);
  expect(await failuresOf(fields, reply, { judge: "other" })).toEqual(["The rubric score is 0.1, below 0.7."]);
});

test("the pack's evals warn, or fail a test that asks for it", async () => {
  const evals = [
    { id: "greets", type: "contains", trigger: "every_turn", params: { patterns: ["hello"] } },
    { id: "tone", type: "cosine_similarity", trigger: "every_turn" },
  ];
  const fields = { evals, ...expecting({}, { evals: true }, { evals: false }) };
  const results = await testedProject({ "prompts/p.md": promptFile(fields) }).results({ provider: "mock" });
  const notRun = expect.stringContaining('"tone" was not run');
  expect(results).toMatchObject([
    { status: "passed", warnings: [expect.stringContaining('"greets" fails'), notRun] },
    { failures: ['The eval "greets" fails contains: lacks "hello"'], warnings: [notRun] },
    { status: "passed", warnings: [] },
  ]);
});
