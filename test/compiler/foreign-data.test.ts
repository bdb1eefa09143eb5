import { expect, test } from "vitest";
import { buildPrompts } from "../support/sources.js";

test.each([
  ["history.json", '[{"role":"user","content":"Hi"},{"role":"assistant","content":"Yes?"}]'],
  ["request.json", '{"messages":[{"role":"user","content":"Hi"}]}'],
  ["products.json", '[{"name":"Big tent","description":"A","price":3},{"name":"Mat","description":"B","price":4}]'],
  ["connection.yml", "name: azure\ndescription: Ours\napi_base: x\n"],
  ["deploy.yaml", "apiVersion: apps/v1\nkind: Deployment\nspec: { replicas: 1 }\n"],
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
