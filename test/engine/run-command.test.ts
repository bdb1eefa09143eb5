import { execFile } from "node:child_process";
import { expect, test } from "vitest";
import { BIN, project } from "../cli/project.js";
import { serve, split, WIRES, WORDS } from "./server.js";

const withSpec = (fields) => project({ "prompts/greet.md": `---\n${fields}\n---\nGreet {{who}}.` });

/** Without blocking, since the server is in this process. */
async function runAgainst(reply, flags = [], fields = "generation: { top_k: 4 }") {
  const { baseUrl, requests } = await serve(reply);
  const args = `run greet --var who=all --input Hi --provider openai --model m --base-url ${baseUrl}`.split(" ");
  const options = { cwd: withSpec(fields).cwd, env: {} };
  return new Promise((resolve) => {
    execFile(process.execPath, [BIN, ...args, ...flags], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr, requests }),
    );
  });
}

test("run streams the answer and its tool calls, and warns of what is not sent", async () => {
  const { text, call, stop, end } = WIRES.openai;
  expect(await runAgainst(split(text + call + stop() + end()))).toMatchObject({
    status: 0,
    stdout: `${WORDS.join("")}\n[tool call] find {"city":"Köln"}\n`,
    stderr: expect.stringMatching(/^warning: .*top_k.*\n$/),
    requests: [{ body: { messages: [{ content: "Greet all." }, { role: "user", content: "Hi" }] } }],
  });
});

test("a gateway's proxy, headers and name for the limit are flags", async () => {
  const { text, stop, end } = WIRES.openai;
  const proxy = await serve(split(text + stop() + end()));
  const headers = ["--header", "X-Team: a: b", "--header", "X-Key:1"];
  const flags = ["--proxy", proxy.baseUrl, ...headers, "--max-tokens-field", "max_completion_tokens"];
  expect(await runAgainst(undefined, flags, "parameters: { max_tokens: 9 }")).toMatchObject({
    status: 0,
    requests: [],
  });
  expect(proxy.requests).toMatchObject([
    { headers: { "x-team": "a: b", "x-key": "1" }, body: { max_completion_tokens: 9 } },
  ]);
  expect(proxy.requests[0].body).not.toHaveProperty("max_tokens");
});

test("a stream that is cut off fails, without a stack", async () => {
  const stderr = expect.stringMatching(/\nerror: .*before the answer was complete\.\n$/);
  expect(await runAgainst(split(WIRES.openai.text))).toMatchObject({ status: 1, stderr });
});

test("--buffer and --json give the cleaned answer, and a rejected one fails", () => {
  const { run } = withSpec("output_policy: { strip_prefixes: ['[mock:default]'], forbidden_substrings: [foes] }");
  expect(run("run greet --provider mock --var who=all --buffer")).toEqual({
    status: 0,
    stdout: "Greet all.\n",
    stderr: "",
  });
  const { status, stdout } = run("run greet --provider mock --var who=all --json --input -", { input: "foes" });
  expect([status, JSON.parse(stdout).reason]).toEqual([1, "forbidden substring: 'foes'"]);
  expect(run("run greet --var who=all")).toMatchObject({ status: 2, stderr: expect.stringContaining("--provider") });
});
