// What an author wrote reaches the model, and survives a save, as it was meant.
import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, FileRepository } from "../../src/compiler/index.js";
import { hydrate } from "../../src/engine/index.js";
import { codesOf, open, packOf, packOfFiles, render, tempProject } from "../support/project.js";

test("a boolean default makes a boolean, and a limit a number", () => {
  const spec = { system_template: "{{#if vip}}VIP{{else}}normal{{/if}}", variables: [{ name: "vip", default: false }] };
  expect([render(spec), render(spec, { vip: false }), render(spec, { vip: true })]).toEqual([
    "normal",
    "normal",
    "VIP",
  ]);
  const limited = { system_template: "{{n}}", variables: [{ name: "n", validation: { minimum: 5 } }] };
  expect(() => render(limited, { n: 1 })).toThrow("at least 5");
});

test("an unknown onMissing throws as the default does", () => {
  expect(() => open(packOf("{{a}}"), { onMissing: "ignore" }).load("p")).toThrow("missing");
});

test("a section's {name} takes the prompt's variable, given or fixed", () => {
  const spec = {
    variables: [{ name: "q" }],
    sections: { t: { template_vars: ["q"], items: [{ text: "Answer {q} now." }] } },
  };
  expect(render(spec, { q: "{{x}}" })).toBe("Answer {{x}} now.");
  expect(hydrate(packOf(spec, { vars: { q: "{{uk}}" } }), { vars: { q: "us" } })).toBe("Answer {{uk}} now.");
});

test("numbers keep their spelling in examples and names, and fixed values their spaces", () => {
  const pack = packOfFiles({ "p.md": "---\nname: 007\nexamples: [{ input: 02134, output: 5.00 }]\n---\nHi" });
  expect(
    open(pack)
      .load("007")
      .messages.map(({ content }) => content),
  ).toEqual(["Hi", "02134", "5.00"]);
  const fixed = packOf('S\n{{role "user"}}\n{{code}}', { vars: { code: "    x = 1\n" } });
  expect(open(fixed).load("p").messages[1].content).toBe("    x = 1\n");
});

test("a variant's own variable is asked only of its model, and a differing one is refused", () => {
  const variant = (fields) => `---\nname: p\nvariant: m\nvariables: [{ name: x${fields} }]\n---\n{{x}}`;
  const registry = open(packOfFiles({ "p.md": "Base", "m.md": variant("") }));
  expect(registry.load("p").systemPrompt).toBe("Base");
  expect(() => registry.loadWithVars("p", {}, "m")).toThrow('"x" is missing');
  const base = "---\nvariables: [{ name: x, default: long }]\n---\n{{x}}";
  expect(codesOf(() => packOfFiles({ "p.md": base, "m.md": variant(", default: short") }))).toEqual([
    "variable-duplicate",
  ]);
});

test.each([
  ["a loop over fixed text", () => packOf("{{#each l}}x{{/each}}", { vars: { l: '["a"]' } }), "tag-invalid"],
  [
    "a number that JSON would round",
    () => packOfFiles({ "p.json": '{ "kind": "PromptConfig", "a": 12345678901234567891 }' }),
    "json-invalid",
  ],
  ["a kind that is a mapping", () => packOfFiles({ "p.yaml": "kind: { toString: 1 }" }), "kind-unknown"],
])("%s is an error", (_name, build, code) => expect(codesOf(build)).toEqual([code]));

test("a prompt may be called changelog, or be a .hbs file, under a config of any spelling", async () => {
  const files = {
    "prompts/changelog.md": "A",
    "prompts/b.hbs": "B",
    "prompts/CHANGELOG.txt": "C",
    "prompts/README.de.md": "D",
  };
  for (const config of [
    { "promptpack.config.cjs": 'module.exports = { id: "mine" };' },
    { "promptpack.config.yaml": "id: mine" },
  ]) {
    const cwd = tempProject({ ...files, ...config, "src/a.ts": "" });
    const { pack } = await compile({ cwd });
    expect([pack.id, Object.keys(pack.prompts)]).toEqual(["mine", ["b", "changelog"]]);
    const [{ hint }] = (await compile({ cwd: join(cwd, "src") })).diagnostics;
    expect(hint).toContain(`--config ../${Object.keys(config)[0]}`);
  }
});

function saved(file, text, edit) {
  const path = join(tempProject({ [`prompts/${file}`]: text }), "prompts", file);
  chmodSync(path, 0o600);
  const repository = new FileRepository(join(path, "../.."));
  const config = repository.loadPrompt("a");
  edit(config.spec);
  repository.savePrompt(config);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  return readFileSync(path, "utf8");
}

const NUMBERS =
  "variables:\n  - { name: zip, default: 02134 }\n  - { name: tel, default: +15551234567 }\n  - { name: n, default: 1e3 }\n";

test.each([
  ["a.md", `---\n${NUMBERS}---\nOld\n`, `---\n${NUMBERS}---\nNew\n`],
  ["a.j2", "Old {% if true %}x{% endif %}\n", "New {% if true %}x{% endif %}\n"],
])("saving %s changes only what was edited", (file, text, expected) => {
  expect(
    saved(file, text, (spec) => Object.assign(spec, { system_template: spec.system_template.replace("Old", "New") })),
  ).toBe(expected);
});

test("saving keeps tags at the top, and finds numeric keys", () => {
  const text = "---\ntags: [x]\nmetadata:\n  codes:\n    404: a\n    500: b\n---\nHi\n";
  expect(saved("a.md", text, (spec) => Object.assign(spec.metadata, { codes: { 404: "z" }, domain: "d" }))).toBe(
    "---\ntags: [x]\nmetadata:\n  codes:\n    404: z\n  domain: d\n---\nHi\n",
  );
});

test("a save keeps a number's spelling in JSON, and is refused in another tool's format", () => {
  const describe = (text) => saved("a.json", text, (spec) => Object.assign(spec, { description: "New" }));
  const spec = '"system_template": "{{v}}", "variables": [{ "name": "v", "default": 1.10 }]';
  expect(describe(`{ "kind": "PromptConfig", "spec": { ${spec} } }`)).toContain(`{ ${spec}, "description": "New" }`);
  expect(() => describe('{ "name": "a", "template_str": "Hi" }')).toThrow('the format "prompt_engineering"');
});
