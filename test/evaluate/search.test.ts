import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { run } from "../../src/cli/commands/optimize.js";
import { MockProvider, mock } from "../../src/engine/providers/mock.js";
import { PromptPackError } from "../../src/runtime/error.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject } from "../support/project.js";

afterEach(() => vi.restoreAllMocks());

const SOURCE = `---
# The care team owns this.
tests:
  - { cases: numbers.csv, response: { equals: "{{kind}}" } }
  - { name: is short, vars: { item: x }, prompt: { not_contains: verbose } }
---
Sort it.
{{role "user"}}
{{item}}
`;
const BETTER = 'Say odd or even.\n{{role "user"}}\n{{item}}';
const kindOf = (number) => (number % 2 ? "odd" : "even");
const numbersIn = (text) => [...text.matchAll(/item-(\d+)/g)].map(([, number]) => Number(number));

/** `knows(prompt, number)` says whether the model gets a case right. */
async function search({
  rewrites = [BETTER],
  knows = (prompt) => prompt.includes("odd or even"),
  rows = 60,
  ...flags
} = {}) {
  const table = Array.from({ length: rows }, (_, number) => `item-${number},${kindOf(number)}\n`).join("");
  const root = tempProject({
    "promptpack.config.json": "{}",
    "prompts/p.md": SOURCE,
    "prompts/numbers.csv": `item,kind\n${table}`,
  });
  const file = join(root, "prompts/p.md");
  const calls = [];
  const replies = [...rewrites];
  const respond = (prompt, { model }) => {
    calls.push({ model, prompt });
    if (model === "writer") return replies.length > 0 ? `Here:\n<template>\n${replies.shift()}\n</template>` : "Sorry.";
    const number = numbersIn(prompt).at(-1);
    return knows(prompt, number, file) ? kindOf(number) : "unsure";
  };
  vi.spyOn(mock, "create").mockReturnValue(new MockProvider(respond));
  const config = join(root, "promptpack.config.json");
  const given = { search: true, json: true, write: true, budget: "300", rewriter: "writer", config, ...flags };
  const again = (more) => outcomeOf(() => run({ provider: "mock", model: ["m"], ...given, ...more }, []));
  const outcome = await again();
  const report = given.json && outcome.stdout ? JSON.parse(outcome.stdout) : undefined;
  return { ...outcome, report, calls, again, text: readFileSync(file, "utf8") };
}

test("a rewrite that holds is written, and the search saw no held-out case", async () => {
  const { report, calls, text } = await search();
  expect(text).toBe(SOURCE.replace("Sort it.", "Say odd or even."));
  expect(report).toMatchObject({
    calls: calls.length,
    sizes: { learning: 15, choosing: 21, heldOut: 24 },
    winner: { steps: ["rewrite 1"], holds: true, heldOut: { fixed: 24 } },
  });
  const seen = new Set(calls.slice(0, -48).flatMap(({ prompt }) => numbersIn(prompt)));
  const heldOut = new Set(calls.slice(-48).flatMap(({ prompt }) => numbersIn(prompt)));
  expect([heldOut.size, [...heldOut].filter((number) => seen.has(number))]).toEqual([24, []]);
  expect(calls.find(({ model }) => model === "writer").prompt).toMatch(/Answer: "unsure"\nWhat is wrong: .*(odd|even)/);
});

test("examples are picked from each label, and nothing is written without --write", async () => {
  const knows = (prompt, number) => prompt.includes(`Output: ${kindOf(number)}`);
  const { stdout, text, calls, again } = await search({ knows, write: false, json: false });
  expect(stdout).toMatch(/Best: 3 examples.*\+Input: item-\d+.*0% to 100%.*again with --write/s);
  expect(text).toBe(SOURCE);
  const paid = calls.length;
  expect([(await again({ write: true })).stdout, calls.length]).toEqual([
    expect.stringContaining("was written to"),
    paid,
  ]);
});

test("a gain on the cases that the search saw is not enough", async () => {
  const seen = new Set();
  const knows = (prompt, number) => {
    // The original meets the 36 cases of the search first.
    if (seen.size < 36) seen.add(number);
    return prompt.includes("odd or even") && seen.has(number);
  };
  const { status, report, text } = await search({ knows });
  expect([status, report.winner.holds, report.written, text]).toEqual([0, false, false, SOURCE]);
});

test("a candidate must keep its tags, compile, and pass the tests of its text", async () => {
  const rewrites = ["Say odd or even. {{item}}", `Be verbose. ${BETTER}`, `\0${BETTER}`];
  const { report, text } = await search({ rewrites, budget: "600" });
  const rejections = report.trials.filter(({ steps }) => /rewrite/.test(steps[0])).map(({ rejection }) => rejection);
  expect(rejections.slice(0, 3)).toEqual([
    "it does not keep the tags",
    'it breaks "is short"',
    expect.stringContaining("does not compile"),
  ]);
  expect(text).toBe(SOURCE);
});

test.each([45, 100])("a budget of %i calls is kept, and leaves room for the held-out cases", async (budget) => {
  const knows = (prompt, number) => number % 3 === 0 || (prompt.includes("Example") && number % 5 > 0);
  const { report, calls } = await search({ knows, budget: String(budget) });
  expect(calls.length).toBeLessThanOrEqual(budget);
  expect(report.winner.heldOut.cases).toBe(report.sizes.heldOut);
});

test("an edit during the search is not overwritten", async () => {
  const edited = SOURCE.replace("Sort it.", "Mine.");
  const knows = (prompt, _number, file) => {
    if (prompt.includes("odd or even")) writeFileSync(file, edited);
    return prompt.includes("odd or even");
  };
  expect(await search({ knows })).toMatchObject({ status: 1, text: edited });
});

test("a provider that fails is not reported as a search without a gain", async () => {
  const knows = (prompt) => {
    if (!prompt.startsWith("Sort it.")) throw new PromptPackError("provider-failed", "Down.");
  };
  expect(await search({ knows })).toMatchObject({ status: 1, report: { ok: false } });
});

test.each([
  [{ rows: 14 }, "needs 15 different cases"],
  [{ budget: "44" }, "needs 45 or more"],
  [{ budget: undefined }, "needs --budget"],
  [{ model: ["a", "b"] }, "is for one model"],
  [{ search: false }, "--budget goes with --search"],
])("%j is refused before any call", async (flags, message) => {
  expect(await search(flags)).toMatchObject({ calls: [], stderr: expect.stringContaining(message) });
});
