import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { compile } from "../../src/compiler/index.js";
import { tempProject } from "../support/project.js";

const ajv = new Ajv({ strict: false, validateFormats: false });
for (const name of ["promptconfig", "fragment", "tool", "front-matter"])
  ajv.addSchema(JSON.parse(readFileSync(`schema/${name}.json`, "utf8")), name);

const SCHEMA_OF_FOLDER = { prompts: "promptconfig", fragments: "fragment", tools: "tool" };
const isValid = (file, text) => ajv.validate(SCHEMA_OF_FOLDER[file.split("/")[0]], parse(text));

test("the editor schemas take the manifests in the docs", () => {
  const blocks = [
    ...readFileSync("docs/sources.md", "utf8").matchAll(/^```(?:yaml|json) file=(\w+\/\S+)\n(.*?)^```/gms),
  ];
  expect(blocks.length).toBeGreaterThanOrEqual(3);
  expect(blocks.filter(([, file, text]) => !isValid(file, text)).map(([, file]) => file)).toEqual([]);
});

const prompt = (fields) => `kind: PromptConfig\nspec:\n  system_template: Hi {{a}}\n  ${fields}\n`;

test.each([
  ["prompts/a.yaml", prompt("version: 2"), true],
  ["prompts/a.yaml", prompt("description:\n  parameters:\n  tool_policy:"), true],
  ["prompts/a.yaml", prompt("variables: [{ name: a, required: yes, type: }]"), true],
  ["prompts/a.yaml", "- { kind: PromptConfig, spec: { system_template: Hi } }", true],
  ["fragments/a.yaml", "content: 42", true],
  ["fragments/a.yaml", "kind: Fragment\nspec: { content: Hi }", true],
  ["tools/a.yaml", "name: a\ndescription: Finds it.", true],
  ["prompts/a.yaml", prompt("variables: [{ name: a, required: perhaps }]"), false],
  ["prompts/a.yaml", prompt("variables: [{ name: a, type: text }]"), false],
  ["prompts/a.yaml", prompt("description: [a]"), false],
  ["prompts/a.yaml", "kind: PromptConfig\nspec:", false],
  ["fragments/a.yaml", "kind: Fragment\ncontent: Hi", false],
  ["tools/a.yaml", "name: a\ndescription: Finds it.\ninput_shema: {}", false],
])("an editor and the compiler agree on %s with %j", async (file, text, isGood) => {
  const { pack } = await compile({ cwd: tempProject({ "prompts/other.md": "Hi", [file]: text }) });
  expect([isValid(file, text), pack !== undefined]).toEqual([isGood, isGood]);
});

test.each([
  ["name: b\ntags: one, two\nversion: 2\nvariables: [{ name: a, required: yes }]", true],
  ["tags: [one]\nauthor: Another tool's field", true],
  ["kind: Fragment\nfragment_type: policy", true],
  ["kind: Tool", false],
  ["name: [b]", false],
  ["variables: [{ name: a, type: text }]", false],
  ["parameters: { temperature: warm }", false],
])("an editor and the compiler agree on the front matter %j", async (yaml, isGood) => {
  const cwd = tempProject({ "prompts/other.md": "Hi", "prompts/a.md": `---\n${yaml}\n---\nHi {{a}}` });
  const { pack } = await compile({ cwd });
  expect([ajv.validate("front-matter", parse(yaml)), pack !== undefined]).toEqual([isGood, isGood]);
});
