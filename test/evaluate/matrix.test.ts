import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { runTests } from "../../src/evaluate/tests/runner.js";
import { modelServer, promptFile, testedProject } from "./project.js";

const FILE = "promptpack.recordings.json";
const table = (count) => `input\n${Array.from({ length: count }, (_, index) => `case ${index}\n`).join("")}`;
const echoing = (count) =>
  testedProject({
    "prompts/p.md": promptFile({ tests: [{ cases: "c.csv", response: { contains: "{{input}}" } }] }),
    "prompts/c.csv": table(count),
  });
const modelsOf = (results) => results.map(({ run }) => `${run.provider}:${run.model}`);

function start(root, args) {
  const child = spawn(process.execPath, [resolve("dist/lib/cli.js"), "test", ...args], { cwd: root });
  const seen = { text: "" };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (seen.text += chunk));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, seen, exit: once(child, "close") };
}

test("recordings hold every model and provider, until one is pruned", async () => {
  const { run, results, read, write } = echoing(1);
  const { url } = await modelServer((input) => input);
  await run({ provider: "mock", model: ["a"], record: true });
  const both = { model: ["mock:b", "openai:b"], baseUrl: [`openai=${url}`], record: true };
  expect((await run(both)).stderr).toContain('also asks for "mock:a"');
  expect(modelsOf(await results())).toEqual(["mock:a", "mock:b", "openai:b"]);
  expect(modelsOf(await results({ model: ["a"] }))).toEqual(["mock:a"]);
  expect((await run({ ...both, baseUrl: [url] })).status).toBe(2);

  write({ "prompts/c.csv": "input\nanother\n" });
  await run(both);
  expect(read(FILE).match(/"responses"/g)).toHaveLength(3);
  await run({ provider: "mock", model: ["b"], record: true, prune: true });
  expect(read(FILE).match(/"responses"/g)).toHaveLength(1);
  expect(modelsOf(await results())).toEqual(["mock:b"]);
});

test("each repeat has its own answer, and the pass rate decides", async () => {
  const { run } = echoing(1);
  const { flags } = await modelServer((input, _body, count) => (count === 4 ? "Wrong." : input));
  const repeated = { repeat: "4", concurrency: "1" };
  const { status, stdout } = await run({ ...flags, ...repeated, record: true, price: ["m=2,10"] });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/FAIL p: c.csv, row 2 #4.*m +3\/4 +75% +440 +\$0.0012/s)]);
  expect((await run({ ...repeated, minPassRate: "75%" })).status).toBe(0);
  expect((await run({ ...repeated, minPassRate: "0.8" })).status).toBe(1);
  expect((await run({ repeat: "5", minPassRate: "0.1" })).stdout).toContain("does not excuse 1 test");
});

test("a filter keeps the other recordings, and --reuse asks only for what is new", async () => {
  const { run, write } = echoing(2);
  const { flags, requests } = await modelServer((input) => input);
  await run({ ...flags, record: true });
  expect((await run({ ...flags, record: true, filter: "ROW 3" })).stdout).toContain("1 passed");
  expect((await run({ filter: "nothing" })).status).toBe(1);
  write({ "prompts/c.csv": `${table(3)}case 2\n` });
  await run({ ...flags, record: true, reuse: true });
  expect([requests.length, (await run()).stdout]).toEqual([4, expect.stringContaining("4 passed")]);
});

test("a run outlasts a rate limit, and gives up on a provider that is down", async () => {
  const limited = await modelServer((input, _body, count) =>
    count <= 5 ? { status: 429, headers: { "retry-after-ms": "5" } } : input,
  );
  expect((await echoing(2).run({ ...limited.flags, concurrency: "1" })).status).toBe(0);
  const down = await modelServer(() => ({ status: 401 }));
  expect((await echoing(30).run({ ...down.flags, concurrency: "1" })).stdout).toContain("30 failed");
  expect(down.requests).toHaveLength(20);
});

test("requests keep their distance, and a cancelled run gives what it has", async () => {
  const cases = await echoing(5).cases();
  const times = [];
  const cancel = new AbortController();
  const generate = () => (times.push(performance.now()) < 4 ? { text: "" } : new Promise(() => cancel.abort()));
  const start = performance.now();
  const results = await runTests(cases, {
    connect: () => ({ generate }),
    requestsPerMinute: 3000,
    signal: cancel.signal,
  });
  expect(results).toHaveLength(3);
  expect(times[3] - start).toBeGreaterThanOrEqual(60);
});

test.skipIf(process.platform === "win32")("after Ctrl-C, no request is paid for twice", async () => {
  const { root, run } = echoing(12);
  const { flags, url, requests } = await modelServer(async (input, _body, count) => {
    if (count === 5) {
      first.child.kill("SIGINT");
      await vi.waitFor(() => expect(first.seen.text).toContain("Waiting for the answers"), 10_000);
    }
    return input;
  });
  const first = start(root, ["--model", "openai:m", "--base-url", url, "--record", "--concurrency", "1"]);
  expect([(await first.exit)[0], requests.length, existsSync(`${root}/${FILE}`)]).toEqual([1, 5, false]);
  expect((await run({ ...flags, record: true })).stderr).toContain("Took 5 answers");
  expect([requests.length, existsSync(`${root}/.promptpack-resume.jsonl`)]).toEqual([12, false]);
  expect((await run()).stdout).toContain("12 passed");
});

test("--watch follows the cases, and asks only for new ones", async () => {
  const { root, write } = echoing(2);
  const { url, requests } = await modelServer((input) => input);
  const { seen } = start(root, ["--watch", "--model", "openai:m", "--base-url", url, "--record"]);
  const shows = (text) => vi.waitFor(() => expect(seen.text).toContain(text), 15_000);
  await shows("2 passed");
  write({ "prompts/c.csv": "input\n" });
  await shows("has no rows");
  write({ "prompts/c.csv": table(3) });
  await shows("3 passed");
  expect(requests).toHaveLength(3);
});
