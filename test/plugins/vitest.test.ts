import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { installedApp } from "../support/app.js";
import { writeFiles } from "../support/project.js";

const configWith = (fields) => `import promptpack from "promptpack/vite";\nexport default ${fields};`;
const printing = (imports, call) => `import { test } from "vitest";
  ${imports}
  test("prints", () => console.log("Text: " + ${call}.systemPrompt));`;

const APP = {
  "promptpack.config.json": '{ "id": "app" }',
  "prompts/greet.md": "First",
  "vitest.config.js": configWith("{ plugins: [promptpack()] }"),
  "greet.js": 'export { default } from "~promptpack/app";',
  "a.test.js": printing('import app from "./greet.js";', 'app.load("greet")'),
};
const WITH_MODULE = {
  "promptpack.config.json": '{ "id": "app", "module": "generated" }',
  "a.test.js": printing('import { greet } from "./generated/index.js";', "greet({})"),
};

function startVitest(files, mode) {
  const root = installedApp({ ...APP, ...files });
  const child = spawn(process.execPath, [resolve("node_modules/vitest/vitest.mjs"), mode, "--reporter=default"], {
    cwd: root,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const closed = once(child, "close");
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  /** Waits for this, and forgets all that came before. */
  const prints = async (pattern) => {
    await vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 30_000 });
    output = "";
  };
  return { prints, closed, write: (text) => writeFiles(root, { "prompts/greet.md": text }) };
}

test.each([
  ["one project", {}],
  [
    "one of several projects",
    { "vitest.config.js": configWith("{ test: { projects: [{ plugins: [promptpack()] }] } }") },
  ],
])("in watch mode, an edit to a prompt reruns its tests in %s", async (_name, files) => {
  const { prints, write } = startVitest(files, "--watch");
  await prints(/Text: First.*Waiting/s);
  write("{{> nowhere}}");
  await prints(/FAIL.*nowhere.*Watching/s);
  write("Second");
  await prints(/Text: Second/);
});

test("in watch mode, an edit reruns the tests that import the config's module", async () => {
  const { prints, write } = startVitest(WITH_MODULE, "--watch");
  await prints(/Text: First.*Waiting/s);
  write("Second");
  await prints(/Text: Second/);
});

test("a run does not go on with a module that is out of date", async () => {
  const { prints, closed } = startVitest({ ...WITH_MODULE, "prompts/greet.md": "{{> nowhere}}" }, "run");
  await prints(/nowhere.*module is out of date/s);
  expect((await closed)[0]).toBe(1);
});
