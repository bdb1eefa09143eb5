import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, relative } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { run as runTests } from "../../src/cli/commands/test.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject, writeFiles } from "../support/project.js";

const FILE = "promptpack.recordings.json";
const prompt = (text) => `---\ntests: [{ name: t, response: { matches: "." } }]\n---\n${text}`;

function project() {
  const root = tempProject({
    "promptpack.config.json": '{ "id": "demo" }',
    "prompts/a.md": prompt("Alpha"),
    "prompts/b.md": prompt("Beta"),
  });
  const run = (flags = {}) => outcomeOf(() => runTests({ config: join(root, "promptpack.config.json"), ...flags }, []));
  return { root, run, read: (path) => readFileSync(join(root, path), "utf8") };
}

/** The flags that record from a provider which answers only the requests with this word. */
async function answeringOnly(word) {
  const server = createServer(async (request, response) => {
    const isAnswered = (await request.toArray()).join("").includes(word);
    response.writeHead(isAnswered ? 200 : 401, { "content-type": "application/json" });
    response.end(JSON.stringify({ choices: [{ message: { role: "assistant", content: "Yes." } }] }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return {
    provider: "openai",
    baseUrl: [`http://127.0.0.1:${server.address().port}/v1`],
    model: ["other"],
    record: true,
  };
}

test("a recording that fails, in whole or in part, keeps the replay that worked", async () => {
  const { run, read } = project();
  await run({ provider: "mock", model: ["m"], record: true });
  const good = read(FILE);
  expect((await run(await answeringOnly("Nothing"))).stderr).toContain("No answer was recorded");
  expect(read(FILE)).toBe(good);
  expect((await run(await answeringOnly("Alpha"))).stdout).toContain("1 passed, 1 failed");
  expect((await run()).status).toBe(0);
});

test.each([
  ["{\n<<<<<<< HEAD\n}", "has a merge conflict"],
  ['{ "format": 1,', "is not JSON"],
  ["[]", "holds no recordings"],
])("the recordings %j are named, with the cause and the way out", async (text, cause) => {
  const { root, run } = project();
  writeFiles(root, { [FILE]: text });
  const { status, stderr } = await run();
  expect(status).toBe(1);
  expect(stderr).toContain(`"${relative(".", join(root, FILE))}" ${cause}`);
  expect(stderr).toContain("record again");
});

const judging = (keys) => {
  const schema = { type: "object", properties: Object.fromEntries(keys.map((key) => [key, { type: "string" }])) };
  return {
    "an output schema": {
      "prompts/a.md": prompt("Judge.").replace("\n", `\noutput_schema: ${JSON.stringify(schema)}\n`),
    },
    "a tool's schema": {
      "prompts/a.md": prompt("Judge.").replace("\n", "\nallowed_tools: [t]\n"),
      "tools/t.json": JSON.stringify({ name: "t", description: "Files it.", input_schema: schema }),
    },
  };
};

test.each(Object.keys(judging([])))("another order of keys in %s is another request", async (where) => {
  const { root, run } = project();
  writeFiles(root, judging(["reasoning", "verdict"])[where]);
  await run({ provider: "mock", model: ["m"], record: true });
  // The mock's answer need not fit the schema. What counts is that it is found.
  expect(await run()).toMatchObject({ stdout: expect.not.stringContaining("No response is recorded"), stderr: "" });
  writeFiles(root, judging(["verdict", "reasoning"])[where]);
  expect(await run()).toMatchObject({ status: 1, stdout: expect.stringContaining("No response is recorded") });
});

const UNORDERED_HASH = "sha256-830d707f3cc83cc9ac582dc71189c044eb59aa9b30b991ac8e798c8a33f65fec";
const recorded = (test) => ({ test, provider: "mock", responses: [{ text: "Recorded." }] });

/** The hashes are those that the first release gave these requests. */
const WITHOUT_ORDER = JSON.stringify({
  format: 1,
  model: "m",
  requests: {
    [UNORDERED_HASH]: recorded("a: t"),
    "sha256-0039b8849d57a5cb404341a7c23290ef0527d7b3c2260912caf38de8cabbf549": recorded("b: t"),
  },
});

test("a recording without the order of keys replays with a warning, until it is recorded again", async () => {
  const { root, run, read } = project();
  writeFiles(root, { ...judging(["reasoning", "verdict"])["a tool's schema"], [FILE]: WITHOUT_ORDER });
  expect(await run()).toMatchObject({ status: 0, stderr: expect.stringContaining("lacks the order") });
  await run({ provider: "mock", model: ["m"], record: true });
  expect(read(FILE)).not.toContain(UNORDERED_HASH);
  expect(await run()).toMatchObject({ status: 0, stderr: "" });
});

test("--junit replaces only a report", async () => {
  const { root, run, read } = project();
  expect((await run({ renderOnly: true, junit: join(root, "prompts/a.md") })).status).toBe(2);
  expect(read("prompts/a.md")).toContain("Alpha");
  for (const _again of [1, 2]) expect((await run({ renderOnly: true, junit: join(root, "out.xml") })).status).toBe(0);
});
