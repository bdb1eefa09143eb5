import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { tempProject } from "../support/project.js";
import { buildPrompts } from "../support/sources.js";

test.each([
  ["history.json", '[{"role":"user","content":"Hi"},{"role":"assistant","content":"Yes?"}]'],
  ["request.json", '{"messages":[{"role":"user","content":"Hi"}]}'],
  ["products.json", '[{"name":"Big tent","description":"A","price":3},{"name":"Mat","description":"B","price":4}]'],
  ["connection.yml", "name: azure\ndescription: Ours\napi_base: x\n"],
  ["deploy.yaml", "apiVersion: apps/v1\nkind: Deployment\nspec: { replicas: 1 }\n"],
  ["rows.json", '[{"content":"Why?","context":"Because"}]'],
  ["video.json", '{"kind":"youtube#video","id":1}'],
])("%s is left out with one warning", async (name, text) => {
  const { pack, faults } = await buildPrompts({ "p.md": "Hi", [name]: text });
  expect(faults).toEqual([`file-unrecognised ${name}:1`]);
  expect(Object.keys(pack.prompts)).toEqual(["p"]);
  expect(pack.tools).toBeUndefined();
});

test.each([
  ["prompts/a.yaml", "kind: Prompt\nspec: {}\n"],
  ["prompts/a.yaml", "apiVersion: v1\nkind: Chat\nspec: { system_template: Hi }\n"],
  ["prompts/a.yaml", "apiVersion: v1\nkind: tool\n"],
  ["prompts/a.yaml", "messages: []\n"],
  ["prompts/a.yaml", "name: a\ndescription: A\ninput_shema: {}\n"],
  ["prompts/a.json", '{"name":"a","description":"A","parameters":{}}'],
  ["tools/a.json", '{"name":"a","description":"A","price":3}'],
  ["fragments/a.yaml", "content: A\nprice: 3\n"],
])("a mistake in %s is still an error: %j", async (path, text) => {
  expect((await buildPrompts({ "p.md": "Hi" }, { [path]: text })).pack).toBeUndefined();
});

test("data that a prompt reads is no tool and no fragment, whatever it looks like", async () => {
  const { pack, faults } = await buildPrompts({
    "p.prompty": `---\nsample: \${file:a.json}\ntools: \${file:b.json}\n---\n{{name}} {{description}}`,
    "q.prompty": `---\nsample: \${file:c.json}\n---\n{{content}}`,
    "a.json": '{"name":"Ann Lee","description":"A customer"}',
    "b.json": '[{"name":"find","description":"Finds.","parameters":{"type":"object"}}]',
    "c.json": '{"content":"Hi"}',
  });
  expect(faults).toEqual([]);
  expect(Object.keys(pack.tools)).toEqual(["find"]);
});

async function buildRepository(files, paths = ["."]) {
  const { pack, diagnostics } = await compile({ cwd: tempProject({ "prompts/p.md": "Hi", ...files }), paths });
  return { names: pack && Object.keys(pack.prompts), codes: diagnostics.map(({ code }) => code) };
}

const HELM = "apiVersion: apps/v1\nkind: Deployment\nmetadata:\n  name: {{ .Release.Name }}\nspec:\n  template: {}\n";
const PIP =
  "# pinned\n-r base.txt\njinja2[i18n]>=3.1 ; python_version > '3.9'\nrich==13.0 \\\n  --hash=sha256:ab\nyaml\n";

test.each([
  ["chart/templates/deployment.yaml", HELM],
  ["prompts/deployment.yaml", HELM],
  ["chart/templates/all.yaml", '{{- include "app.all" . }}\n'],
  ["infra/stack.yml", "Resources:\n  Bucket: !Ref Name\n"],
  ["web/launch.json", '{\n  // Debugging\n  "configurations": [],\n}\n'],
  ["data/tweets.json", '[{"id":12345678901234567890}]'],
  ["locale/de.yml", Buffer.from("gruss: Grüße\n", "latin1")],
  ["requirements.txt", PIP],
  ["prompts/requirements-dev.txt", PIP.replaceAll("\n", "\r\n")],
  ["public/robots.txt", "User-agent: *\nDisallow:\n"],
  ["native/CMakeLists.txt", "project(app)\n"],
  ["license.txt", "MIT License\n\nCopyright (c) 2020\n"],
  ["HISTORY.md", "# History\n\n## 1.2.0\n"],
  ["CONTRIBUTING.md", "# Contributing\n"],
  ["app.egg-info/top_level.txt", "app\n"],
])("in a repository, %s is another program's file", async (path, text) => {
  expect(await buildRepository({ [path]: text })).toEqual({ names: ["p"], codes: ["file-foreign"] });
});

test.each([
  ["chart/Chart.yaml", "apiVersion: v2\nname: app\ndescription: Ours\n"],
  ["chart/values.yaml", "spec: { replicas: 1 }\n"],
  ["locale/en.yaml", "messages: { hello: Hello }\n"],
  ["test/golden.json", '[{"template":"{{a}}","tree":[]}]'],
])("in a repository, %s only shares a field with a manifest", async (path, text) => {
  expect(await buildRepository({ [path]: text })).toEqual({ names: ["p"], codes: ["file-unrecognised"] });
});

test.each([
  ["agents/a.yaml", "kind: PromptConfig\nlabels: [\n"],
  ["agents/a.yaml", "apiVersion: v1\nkind: Chat\nspec:\n  system_template: {{ .Values.text }}\n"],
  ["agents/a.yaml", "temperature: 1\nmessages:\n  - role: user\n   content: Hi\n"],
  ["agents/a.yaml", "spec: { system_template: Hi }\n"],
  ["agents/a.prompt.yml", "owner: [\n"],
  ["agents/a.json", '{"name": "find", "description": "Fin'],
  ["prompts/a.yaml", "owner: [\n"],
  ["tools/a.json", '{"owner": 1,}'],
])("in a repository, a broken %s is an error: %j", async (path, text) => {
  expect((await buildRepository({ [path]: text })).names).toBeUndefined();
});

test("a prompt may have the name of a well-known file, and a file that is named is always read", async () => {
  const prompts = { "requirements.txt": "List the requirements of {{app}}.", "SECURITY.md": "# Audit\nFind flaws." };
  expect(await buildRepository(prompts)).toEqual({ names: ["SECURITY", "p", "requirements"], codes: [] });
  const named = await buildRepository({ "robots.txt": "User-agent: *" }, [".", "robots.txt"]);
  expect(named).toEqual({ names: ["p", "robots"], codes: [] });
  expect((await buildRepository({ "a.yaml": HELM }, ["a.yaml"])).names).toBeUndefined();
});

test("dashes above prose in a Jinja2 file are a rule, whatever labels follow", async () => {
  const { load } = await buildPrompts({ "p.j2": "---\n**Read this:**\nName: Ann\n---\nHi" });
  expect(load().systemPrompt).toBe("---\n**Read this:**\nName: Ann\n---\nHi");
});
