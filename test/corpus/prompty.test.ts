import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, validate } from "../../src/compiler/index.js";
import { dialects } from "../../src/dialects/index.js";
import { open } from "../support/project.js";
import { buildPrompts } from "../support/sources.js";

/*
 * To compare with the tools themselves, set JINJA2_PYTHON, PROMPTY_1_PYTHON and PROMPTY_2_PYTHON to Pythons that have
 * `jinja2`, `prompty<1` and `prompty[jinja2]>=2`.
 */

const outside = join(process.env.PROMPTPACK_CASES, "outside");
const filesIn = (folder, pattern) =>
  readdirSync(join(outside, folder), { recursive: true })
    .filter((file) => pattern.test(file))
    .map((file) => join(outside, folder, file));
const vectors = (name) =>
  JSON.parse(
    readFileSync(join(outside, `prompty-spec/prompty-vectors/spec/vectors/${name}/${name}_vectors.json`), "utf8"),
  );

const textOf = (content) =>
  typeof content === "string" ? content : content.map((part) => part.text ?? part.value ?? part.media.url).join("|");
const turns = (messages) => messages.map(({ role, content }) => [role, textOf(content)]);

describe("Prompty's parse vectors", () => {
  // The second body stays in its dialect, and so is split by a render.
  const forms = vectors("parse").flatMap((vector) =>
    ["", "{% if true %}{% endif %}"].map((tail) => ({ ...vector, tail })),
  );
  test.each(forms)("$name $tail", async ({ input, expected, tail }) => {
    const threads = Object.entries(input.thread_inputs ?? {});
    const inputs = JSON.stringify(threads.map(([name]) => ({ name, kind: "thread" })));
    const body = input.rendered.replace(/__PROMPTY_THREAD_\w{8}_(\w+)__/, "{{$1}}");
    const { load } = await buildPrompts({ "p.prompty": `---\ninputs: ${inputs}\n---\n${body}${tail}` });
    expect(turns(load(input.thread_inputs).messages)).toEqual(turns(expected.messages));
  });
});

describe("Prompty's render vectors", () => {
  test.each(vectors("render"))("$name", async ({ name, input, expected }) => {
    const thread = input.inputs.conversation?.messages;
    const fields = `template: { format: { kind: ${input.engine} } }\ninputs: [${thread ? "{ name: conversation, kind: thread }" : ""}]`;
    const { load } = await buildPrompts({ "p.prompty": `---\n${fields}\n---\n${input.template}` });
    if (name === "missing_variable_renders_empty") {
      // On purpose: a name that is printed and not declared as optional must be given.
      expect(() => load(input.inputs)).toThrow(expect.objectContaining({ code: "variable-missing" }));
      return;
    }
    const { messages } = load({ ...input.inputs, conversation: thread });
    if (thread) expect(messages.slice(1)).toEqual([...thread, { role: "user", content: "Hi" }]);
    else if (messages.length === 1) expect(messages[0].content).toBe(expected.rendered);
    else expect(messages.map(({ role, content }) => `${role}:\n${content}`).join("\n\n")).toBe(expected.rendered);
  });
});

const WARNINGS = /^(?:prompty-differs|dialect-role-line|variable-un(?:declared|used)|test-variable-unknown)$/;
const FIELDS = {
  role: "assistant",
  content: "Before",
  inputs: { question: "Q" },
  outputs: { answer: "A", output: "O" },
  status: { value: "enabled" },
  available_hosts: { "example.com": 80 },
  custom_secrets_descriptions: { TOKEN: "A token" },
};

/** Prompty 2.1 sends its own marker in place of a message's second medium, and has no tools of the kind `prompty`. */
const FAILS_IN_ITS_TOOL = /multimodal\.prompty|tools_prompty\.prompty/;

/** A value with every field that a template names. */
function recordFor(text) {
  const keys = Array.from(text.matchAll(/\w\.(\w+)\b(?!\()/g), ([, key]) => key);
  return { ...Object.fromEntries(keys.map((key) => [key, `the ${key}`])), ...FIELDS };
}

async function built(path) {
  const { pack, diagnostics } = await compile({ cwd: dirname(path), paths: [basename(path)] });
  expect(diagnostics.filter(({ code }) => !WARNINGS.test(code))).toEqual([]);
  const [[name, prompt]] = Object.entries(pack.prompts);
  const record = recordFor(JSON.stringify(pack));
  const byType = { array: [record, record], object: record, number: 2, boolean: true };
  const values = Object.fromEntries(
    (prompt.variables ?? []).map((variable) => [variable.name, byType[variable.type] ?? `the ${variable.name}`]),
  );
  return { pack, values, messages: () => open(pack, { dialects }).loadWithVars(name, values).messages };
}

function toolOf(path) {
  if (!path.endsWith(".prompty")) return "jinja2";
  return /prompty-v1|promptflow/.test(path.slice(outside.length)) ? "prompty-1" : "prompty-2";
}

const samples = [
  ...filesIn("prompty", /\.prompty$/),
  ...filesIn("prompty-spec", /\.prompty$/),
  ...filesIn("jinja2", /\.(?:j2|jinja2)$/),
].map((path) => ({ path, name: path.slice(outside.length), tool: toolOf(path) }));

test.each(["prompty/prompty", "prompty/prompty-v1", "prompty/promptflow", "jinja2/holmes", "jinja2/openhands"])(
  "%s builds whole",
  async (folder) => {
    const { pack } = await compile({ cwd: join(outside, folder), paths: ["."] });
    expect(validate(pack)).toEqual([]);
  },
);

describe.each(samples)("$name", ({ path, tool }) => {
  test("builds, without its connection", async () => {
    const { pack, messages } = await built(path);
    expect(JSON.stringify(pack)).not.toMatch(/\$\{env:|API_KEY|api\.openai\.com|_connection|mock-anthropic/);
    expect(messages().length).toBeGreaterThan(0);
  });

  const python = process.env[`${tool.toUpperCase().replace("-", "_")}_PYTHON`];
  test.skipIf(!python || FAILS_IN_ITS_TOOL.test(path))("renders as in its own tool", async () => {
    const { values, messages } = await built(path);
    const names = readFileSync(path, "utf8").matchAll(/\$\{env:(\w+)\}/g);
    const env = { ...process.env, ...Object.fromEntries(Array.from(names, ([, name]) => [name, "unused"])) };
    const input = JSON.stringify([{ path, values }]);
    const [theirs] = JSON.parse(execFileSync(python, [join(import.meta.dirname, "oracle.py"), tool], { input, env }));
    expect(turns(messages())).toEqual(theirs);
  });
});
