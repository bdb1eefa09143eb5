import { expect, test } from "vitest";
import { project } from "./project.js";

const pack = (fields = {}, prompt = {}) =>
  JSON.stringify(
    {
      ...{ id: "x", name: "X", version: "1.0.0", template_engine: { version: "v1", syntax: "{{variable}}" } },
      prompts: { p: { id: "p", name: "P", version: "1.0.0", system_template: "Hi", ...prompt } },
      ...fields,
    },
    null,
    2,
  );

test("validate accepts a compiled pack until it is edited", () => {
  const { run } = project({ "prompts/p.md": "Hello" });
  const input = run("compile -o -").stdout;
  expect(run("validate -", { input })).toEqual({ status: 0, stdout: "<stdin> is valid.\n", stderr: "" });
  const edited = run("validate - --json", { input: input.replace("Hello", "Bye") });
  expect([edited.status, JSON.parse(edited.stdout).diagnostics[0].code]).toEqual([1, "integrity-mismatch"]);
});

test.each([
  ["a wrong type", pack({ name: 5 }), /field-invalid.*\n.*x.json:3:11/],
  ["an unknown field", pack({}, { tols: [] }), 'Did you mean "tools"?'],
  ["a bad reference", pack({ agents: { entry: "q", members: { q: {} } } }), 'There is no prompt "q"'],
  ["a newer format", pack({ metadata: { "x-promptpack": { format: 3 } } }), "pack-too-new"],
  ["a truncated file", pack().slice(0, 60), "json-invalid"],
  ["an empty file", "", "This file is empty"],
  ["null", "null", "must be a mapping"],
])("validate refuses %s", (_name, text, message) => {
  const { status, stdout, stderr } = project({ "x.json": text, "good.json": pack() }).run("validate x.json good.json");
  expect([status, stdout]).toEqual([1, "good.json is valid.\n"]);
  expect(stderr).toMatch(message);
});

test("validate warns of a tool without a definition", () => {
  const { run } = project({ "x.json": pack({}, { tools: ["find", "mcp__files"] }) });
  expect(run("validate x.json")).toMatchObject({ status: 0, stderr: expect.stringContaining("Found 1 warning.") });
  expect(run("validate x.json --strict").status).toBe(1);
});

test("inspect shows a pack, and keeps its control characters from the terminal", () => {
  const variables = [{ name: "who", type: "string", required: true }];
  const workflow = { version: 1, entry: "s", states: { s: { prompt_task: "p", on_event: { again: "s" } } } };
  const { run } = project({ "x.json": pack({ workflow, description: "a\x1b[2J" }, { variables, tools: ["find"] }) });
  expect(run("inspect x.json").stdout).toBe(`Pack x
  name          X
  version       1.0.0
  about         a\ufffd[2J
  tokenizer     o200k_base; an estimate for models other than OpenAI's

Prompt p
  name        P
  version     1.0.0
  variables   who: string, required
  tools       find
  tokens      1 fixed, 1 before the first variable

Workflow, from s
  s           runs p
              on again -> s
`);
  expect(JSON.parse(run("inspect x.json --json").stdout)).toMatchObject({
    id: "x",
    prompts: [{ taskType: "p", variables }],
  });
});

test("inspect refuses what it cannot read", () => {
  const { run } = project({ "x.json": pack({}, { tools: "find" }), "y.json": "{}" });
  expect(run("inspect x.json")).toMatchObject({ status: 1, stderr: expect.stringContaining("must be a list") });
  expect(run("inspect y.json").stderr).toContain("y.json is not a prompt pack");
});

test("inspect lists the role lines of a Prompty body that stays in its dialect", () => {
  const body =
    "Be kind.\n{% for turn in turns %}\n{{ turn.role }}:\n{{ turn.text }}\n{% endfor %}\n{{ chat }}\nuser:\nHi";
  const { run } = project({ "prompts/p.prompty": `---\ninputs: [{ name: chat, kind: thread }]\n---\n${body}` });
  const { prompts } = JSON.parse(run("inspect - --json", { input: run("compile -o -").stdout }).stdout);
  expect(prompts[0].messages).toEqual(["system", "{{ turn.role }}", "{{chat}}", "user"]);
});

test("check reads the tables of cases, and reports a missing one once", () => {
  const tests = ["a.csv", "gone.csv"].map((file) => `{ cases: ${file}, prompt: { contains: Hi } }`);
  const { run } = project({
    "prompts/p.md": `---\ntests: [${tests}]\n---\nHi {{name}}`,
    "prompts/a.csv": 'name\n"Ann\n',
  });
  const { status, stdout } = run("check --json");
  expect(JSON.parse(stdout).diagnostics.map(({ code, file }) => `${code} ${file}`)).toEqual([
    "test-cases-invalid prompts/a.csv",
    "test-cases-invalid prompts/p.md",
  ]);
  expect([status, run("check --strict").status]).toEqual([0, 1]);
});
