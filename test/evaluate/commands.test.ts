import { expect, test } from "vitest";
import { runTests } from "../../src/evaluate/tests/runner.js";
import { project } from "../cli/project.js";
import { open, packOf } from "../support/project.js";

const PROMPT = `# Owned by the care team.
kind: PromptConfig
spec:
  parameters: { temperature: 0 } # Keep it steady.
  system_template: |
    Please greet {{who}}.
  tests:
    - { name: "text <&>", vars: { who: all }, prompt: { contains: [greet all] } }
    - { name: answer, vars: { who: you }, response: { contains: greet you, validators: [{ type: max_length, params: { max: 99 } }] } }
`;

test("the example project's tests pass", () => {
  const { status, stdout } = project().run(["test", "--config", `${process.cwd()}/promptpack.config.ts`]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("4 passed, 0 failed")]);
});

test("answers are recorded and replayed, and a changed setting is noticed", () => {
  const { run, write, read } = project({ "prompts/p.yaml": PROMPT });
  expect(run("test --render-only")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 passed, 0 failed, 1 skipped"),
  });
  expect(run("test --provider mock --model m --record").status).toBe(0);
  expect(run("test").status).toBe(0);
  write("prompts/p.yaml", PROMPT.replace("temperature: 0", "temperature: 1"));
  expect(run("test --junit out/junit.xml")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("No response is recorded"),
  });
  expect(read("out/junit.xml")).toMatch(
    /tests="2" failures="0" errors="1".*name="text &#60;&#38;&#62;".*<error message="No response/s,
  );
});

test("--record-results writes figures into the source, and leaves the rest as it was", () => {
  const { run, read } = project({ "prompts/p.yaml": PROMPT });
  for (const _ of [1, 2]) expect(run("test --provider mock --model m --record-results --price 2,10").status).toBe(0);
  const text = read("prompts/p.yaml");
  expect(text.startsWith(PROMPT)).toBe(true);
  expect(text.slice(PROMPT.length)).toMatch(
    /^ {2}tested_models:\n {4}- provider: mock\n {6}model: m\n.*success_rate: 1\n.*avg_cost: .*p95_latency_ms.*avg_cost_usd/s,
  );
  expect(text.match(/provider:/g)).toHaveLength(1);
});

test("optimize writes only with --write, and only the template", () => {
  const { run, read } = project({ "prompts/p.yaml": PROMPT, "prompts/q.yaml": "kind: string\ntemplate: Please go.\n" });
  expect(run("optimize p").stdout).toMatch(/\d+ to \d+ tokens.*\+Greet \{\{who\}\}\./s);
  expect(read("prompts/p.yaml")).toBe(PROMPT);
  expect(run("optimize --write")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the format "promptdb"'),
  });
  expect(read("prompts/p.yaml")).toBe(PROMPT.replace("Please greet", "Greet"));
  expect(run("optimize p --write").stdout).toContain("nothing to change");
});

test("eval scores files of pairs, says what the scores mean, and can fail a build", () => {
  const { run } = project({ "pairs.yaml": "- { prompt: Capital?, responses: [Paris., ''] }\n", "bad.json": "[{}]" });
  const { status, stdout } = run("eval pairs.yaml --weight relevance=0 --min-score 0.2 --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { bestIndex: 0, notice: expect.stringContaining("not truth") },
  ]);
  expect(run("eval bad.json")).toMatchObject({ status: 1, stderr: expect.stringContaining("bad.json:1:2") });
});

const casesOf = (spec, tests) =>
  tests.map((item, index) => ({ registry: open(packOf(spec)), taskType: "p", name: `${index}`, test: item }));

test("no more tests run at once than the limit, and results keep their order", async () => {
  let [running, most] = [0, 0];
  const generate = async ({ prompt }) => {
    most = Math.max(most, ++running);
    const text = prompt.messages.at(-1).content;
    await new Promise((resolve) => setTimeout(resolve, 20 - Number(text) * 2));
    running--;
    return { text };
  };
  const tests = Array.from({ length: 8 }, (_, index) => ({ input: `${index}`, response: { equals: `${index}` } }));
  const results = await runTests(casesOf("Go.", tests), { concurrency: 3, connect: () => ({ generate }) });
  expect([most, results.map(({ name, status }) => name + status)]).toEqual([
    3,
    tests.map((_, index) => `${index}passed`),
  ]);
});

test("each kind of assertion can fail", async () => {
  const spec = { system_template: "Go.", validators: [{ type: "banned_words", params: { words: ["no"] } }] };
  const response = {
    not_contains: "no",
    matches: "^yes",
    validators: [{ type: "json_valid" }],
    calls_tools: ["find"],
    min_score: 0.9,
    min_scores: { length: 0.5 },
    rubric: "Agrees.",
  };
  const provider = {
    generate: async ({ prompt }) => ({ text: prompt.messages[0].content.includes("Rubric") ? "SCORE: 1" : "no" }),
  };
  const [result] = await runTests(casesOf(spec, [{ prompt: { equals: "Stop." }, response }]), {
    concurrency: 1,
    connect: () => provider,
  });
  expect(result.failures.join("\n")).toMatch(
    /not "Stop\.".*rejected.*contains "no".*not match.*json_valid.*call find.*weighted.*length.*rubric score is 0\.1/s,
  );
});
