import { expect, test } from "vitest";
import { MockProvider } from "../../src/engine/providers/mock.js";
import { compareVersions } from "../../src/evaluate/tests/compare.js";
import { pairedChange } from "../../src/evaluate/tests/paired.js";
import { PromptPackError } from "../../src/runtime/error.js";
import { Registry } from "../../src/runtime/registry.js";
import { committed } from "../cli/repository.js";

/** Numbers from 0 to 1, by the Park-Miller generator. */
function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const differences = (fixed, broke, same) => [...Array(fixed).fill(1), ...Array(broke).fill(-1), ...Array(same).fill(0)];

// From SciPy: ttest_1samp(differences + [1, -1], 0).confidence_interval()
test.each([
  [0, 0, 4, -0.6637, 0.6637, "noise"],
  [4, 0, 0, -0.1902, 1.0, "noise"],
  [5, 0, 95, -0.0018, 0.0998, "noise"],
  [10, 0, 110, 0.0275, 0.1365, "better"],
  [3, 20, 77, -0.2587, -0.0746, "worse"],
  [40, 32, 928, -0.0089, 0.0248, "noise"],
])("%i fixed, %i broken and %i equal cases have SciPy's interval", (fixed, broke, same, low, high, verdict) => {
  expect(pairedChange(differences(fixed, broke, same))).toEqual({
    change: (fixed - broke) / (fixed + broke + same),
    low: expect.closeTo(low, 3),
    high: expect.closeTo(high, 3),
    verdict,
  });
});

test.each([
  [10, 0.2, 0.2],
  [30, 0.3, 0.05],
  [100, 0.02, 0],
  [100, 0.15, 0.15],
])("the interval of %i cases covers the true change in about 95% of samples", (size, fixes, breaks) => {
  const random = seededRandom(size);
  const draw = (at = random()) => (at < fixes ? 1 : at < fixes + breaks ? -1 : 0);
  const samples = Array.from({ length: 2000 }, () => pairedChange(Array.from({ length: size }, () => draw())));
  const covered = samples.filter(({ low, high }) => low <= fixes - breaks && fixes - breaks <= high);
  expect(covered.length / samples.length).toBeGreaterThan(0.935);
});

const version = (system_template, fields = {}) =>
  new Registry({ prompts: { p: { version: "1.0.0", system_template, ...fields } } });

/** The model repeats its prompt, and each case expects "yes". */
async function compared(old, next, rows, { respond = (prompt) => prompt, ...options } = {}) {
  const asked = [];
  const provider = new MockProvider((prompt) => {
    asked.push(prompt);
    return respond(prompt);
  });
  const cases = rows.map((vars, index) => ({
    registry: next,
    taskType: "p",
    name: `case ${index}`,
    test: { vars, response: { contains: "yes" } },
  }));
  const { comparison } = await compareVersions(cases, () => old, { connect: () => provider, ...options });
  return { ...comparison, asked: asked.sort() };
}

const ROWS = [
  { a: "no 1", b: "yes 1" },
  { a: "yes 2", b: "no 2" },
  { a: "no 3", b: "yes 3" },
  { a: "same", b: "same" },
];

test("only requests that differ are asked for, and the change is over all cases", async () => {
  const models = [{ model: "m", prices: [1e6, 0] }];
  const result = await compared(version("{{a}}"), version("{{b}}"), ROWS, { models });
  expect(result.asked).toEqual(["no 1", "no 2", "no 3", "yes 1", "yes 2", "yes 3"]);
  expect(result).toMatchObject({
    fixed: [{ name: "case 0" }, { name: "case 2" }],
    broke: [{ name: "case 1", old: { text: "yes 2" }, new: { text: "no 2" } }],
    models: [{ cases: 4, unasked: 1, old: { cost: 4 }, new: { cost: 5 }, paired: { change: 0.25, verdict: "noise" } }],
  });
});

test("a shared request is asked for once if that is wanted, and repeats count as one case", async () => {
  const result = await compared(version("{{a}}"), version("{{b}}"), ROWS, { asksUnchanged: true, repeat: 3 });
  expect(result.asked.filter((prompt) => prompt === "same")).toHaveLength(3);
  expect(result.models[0]).toMatchObject({ unasked: 0, paired: pairedChange([1, -1, 1, 0]) });
  expect(result.stillFailing).toMatchObject([{ name: "case 3" }]);
});

test("a new validator breaks a case whose request is the same", async () => {
  const validators = [{ type: "banned_words", enabled: true, params: { words: ["yes"] } }];
  const result = await compared(version("{{a}}"), version("{{a}}", { validators }), [{ a: "yes" }]);
  expect([result.asked, result.broke.length]).toEqual([["yes"], 1]);
});

test("an override for one model asks no other", async () => {
  const next = version("{{a}}", { model_overrides: { large: { system_template: "{{b}}" } } });
  const models = [{ model: "small" }, { model: "large" }];
  const result = await compared(version("{{a}}"), next, ROWS.slice(0, 1), { models });
  expect([result.asked, result.models.map(({ fixed }) => fixed)]).toEqual([
    ["no 1", "yes 1"],
    [0, 1],
  ]);
});

test("an old version that gets no answer, or cannot run, has not been beaten", async () => {
  const respond = (prompt) => {
    if (prompt.startsWith("no")) throw new PromptPackError("provider-failed", "Down.");
    return prompt;
  };
  const rows = ROWS.slice(0, 1);
  const next = version("{{b}}");
  expect(await compared(version("{{a}}"), next, rows, { respond })).toMatchObject({ fixed: [], errors: [{}] });
  expect(await compared(version("{{gone}}"), next, rows)).toMatchObject({ fixed: [], incomparable: [{}] });
  expect(await compared(undefined, next, rows)).toMatchObject({ fixed: [], added: [{}] });
});

test("a run of the rendered text alone counts for no model, so noise excuses nothing", async () => {
  const test = { prompt: { contains: "yes" }, response: {} };
  const cases = [{ registry: version("no"), taskType: "p", name: "one", test }];
  const { comparison } = await compareVersions(cases, () => version("yes"), { renderOnly: true });
  expect(comparison).toMatchObject({ broke: [{ model: undefined }], models: [{ cases: 0 }] });
});

const source = (body) => `---
tests:
  - { name: "@all \`one\`", vars: { word: a }, response: { contains: a1 } }
  - { name: two, vars: { word: b }, response: { contains: b2 } }
---
${body}`;

test("a commit's recordings answer for it, and a pack or a hub's version can stand in its place", () => {
  const { run, write, git, read } = committed({ "prompts/p.md": source("{{word}}1") });
  run("test --provider mock --model m --record");
  git("add", ".");
  git("commit", "-m", "Record");
  run("compile --out old.json");
  run("publish --data hub --namespace acme");
  write("prompts/p.md", source("{{word}}2"));

  expect(run("test --against git:HEAD --provider mock --record --fail-on worse")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 fixed, 1 broke, 0 still failing. 2 requests went to a model."),
  });
  const replayed = run("test --against git:HEAD --format markdown --html out.html");
  expect(replayed.status).toBe(1);
  expect(replayed.stdout).toContain("### Broke (1)\n\n- `` p: @all `one` ``");
  expect(read("out.html")).toContain("Fixed or broke (2)");
  expect(run("test --against old.json")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Old: No response"),
  });
  expect(JSON.parse(run("test --against acme/p:latest --data hub --provider mock --json").stdout)).toMatchObject({
    ok: false,
    asked: 2,
    fixed: [{ name: "two" }],
  });
});
