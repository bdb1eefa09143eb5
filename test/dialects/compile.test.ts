import { expect, test } from "vitest";
import { compile, createRegistry, extractVariablesFromTemplate, MemoryRepository } from "../../src/compiler/index.js";
import { dialects } from "../../src/dialects/index.js";
import { codesOf, open, packOf, packOfFiles, tempProject } from "../support/project.js";

const spec = (template_format, system_template, more) => ({ template_format, system_template, ...more });
const load = (pack, vars, model) => open(pack, { dialects }).loadWithVars("p", vars, model);
const required = (pack) => Object.fromEntries(pack.prompts.p.variables.map(({ name, required }) => [name, required]));

test.each([
  ["f-string", "{{x}} {name}"],
  ["jinja2", "{# note #}{% raw %}{x}{% endraw %} {{ name }}\n"],
  ["mustache", "{{! note }}{x} {{{name}}}"],
])("%s that only substitutes becomes a pack template", (format, source) => {
  expect(packOf(spec(format, source), { target: "portable" }).prompts.p.system_template).toBe("{x} {{name}}");
});

test("names and text that mean something in a pack template survive", () => {
  const pack = packOf(spec("f-string", "{{{{x}}}} {this} {else} {null} {length} {é}"));
  const vars = { this: 1, else: 2, null: 3, length: 4, é: 5 };
  expect(open(pack).loadWithVars("p", vars).systemPrompt).toBe("{{x}} 1 2 3 4 5");
});

test("any other template needs the dialects", () => {
  const registry = open(packOf(spec("f-string", "{n:03}")));
  expect(() => registry.loadWithVars("p", { n: 1 })).toThrow("promptpack/dialects");
});

test.each([
  ["p.jinja", "{{ a | upper }}\n\n", "X\n"],
  ["p.J2", "{{ a | upper }}\n", "X"],
  ["p.mustache", "{{#a}}{{.}}{{/a}}!\n", "x!\n"],
  ["p.md", "---\ntemplate_format: f-string\n---\n{a!r}\n", "'x'\n"],
])("%s is read in its dialect", (name, text, expected) => {
  expect(load(packOfFiles({ [`prompts/${name}`]: text }), { a: "x" }).systemPrompt).toBe(expected);
});

test("finds the variables of a Jinja2 template", () => {
  const source = `{% set s = a.b | trim %}{% macro m(p) %}{{ p }}{% endmacro %}
    {% for x in xs if x %}{{ m(x) }}{{ loop.index }}{{ s }}{% endfor %}{% for i in range(2) %}{% endfor %}
    {% if flag %}{{ branch }}{% endif %}{{ tone | default('') }}{% if note is defined %}{{ note }}{% endif %}`;
  const pack = packOf(spec("jinja2", source));
  expect(required(pack)).toEqual({ a: true, xs: true, flag: false, branch: false, tone: false, note: false });
  expect(() => load(pack, { a: { b: "" }, xs: [], flag: true })).toThrow(
    expect.objectContaining({ code: "variable-missing", variables: ["branch"] }),
  );
});

test("an optional variable is undefined, false and empty", () => {
  const pack = packOf({
    template_format: "jinja2",
    variables: [{ name: "a", type: "string", required: false }],
    system_template: "{{ a is defined }} {{ a | default('d') }} {{ 'y' if a else 'n' }} [{{ a }}]",
    messages: [{ role: "user", content: "[{{ a }}]" }],
  });
  expect(load(pack, {}).messages.map(({ content }) => content)).toEqual(["False d n []", "[]"]);
});

test.each(["{n} {who}", "{n:d} {who}"])("vars fixes a value in %s", (source) => {
  expect(load(packOf(spec("f-string", source), { vars: { n: 5 } }), { n: 6, who: "x" }).systemPrompt).toBe("5 x");
});

test("the format applies to messages, parts, examples and overrides", () => {
  const pack = packOf({
    template_format: "jinja2",
    system_template: "base {{ a }}\n",
    examples: [{ input: "{{ 1 + 1 }}", output: "{{ a }}" }],
    messages: [{ role: "user", content: [{ type: "text", text: "{{ a | upper }}" }] }],
    model_overrides: {
      around: { system_template_prefix: "{{ a * 2 }}\n", system_template_suffix: " end\n" },
      other: { system_template: "{{ a * 3 }}" },
    },
  });
  const contents = (model) => load(pack, { a: "x" }, model).messages.map(({ content }) => content);
  expect(contents()).toEqual(["base x", "2", "x", [{ type: "text", text: "X" }]]);
  expect(contents("around")[0]).toBe("xx\nbase x end");
  expect(contents("other")[0]).toBe("xxx");
});

test("a variant may have its own dialect", () => {
  const pack = packOfFiles({
    "prompts/p.md": "{{upper a}}",
    "prompts/small.jinja": "---\nname: p\nvariant: small\n---\n{{ a * 2 }}",
  });
  expect([undefined, "small"].map((model) => load(pack, { a: "x" }, model).systemPrompt)).toEqual(["X", "xx"]);
});

test("a media URL can only substitute names", () => {
  const messages = [{ role: "user", content: [{ type: "image", media: { url: "{a[b]}", mime_type: "image/png" } }] }];
  expect(codesOf(() => packOf({ template_format: "f-string", messages }))).toContain("dialect-invalid");
});

test("a registry over sources has the dialects", () => {
  const registry = createRegistry(new MemoryRepository({ files: { "prompts/p.j2": "{{ 6 * 7 }}" } }));
  expect(registry.load("p").systemPrompt).toBe("42");
});

test.each([
  ["jinja2", "{{ a | shout }}", 8, 'no filter "shout"'],
  ["jinja2", "{{ a is loud }}", 9, 'no test "loud"'],
  ["jinja2", "{{ now() }}", 4, 'no function "now"'],
  ["jinja2", "{% for a in b %}{% if a %}{% endfor %}", 20, "if is never closed"],
  ["jinja2", "{{ a + }} {{ b }}", 8, "}} is unexpected"],
  ["jinja2", "{{ a b }}", 6, "b is unexpected"],
  ["jinja2", "{% with a %}{% endwith %}", 4, "names and their values"],
  ["jinja2", "a {{ b", 3, "never closed"],
  ["f-string", "a {b", 3, "no partner"],
  ["f-string", "a {b:.f}", 3, "no format spec"],
  ["f-string", 'a {"b": 1}', 3, "name"],
  ["mustache", "a {{#b}} c", 3, "unclosed section"],
])("%s: %s is an error at column %i", async (format, line, column, message) => {
  const cwd = tempProject({ "prompts/p.md": `---\ntemplate_format: ${format}\n---\nHello.\n${line}\n` });
  expect((await compile({ cwd })).diagnostics).toMatchObject([
    { code: "dialect-invalid", line: 5, column, message: expect.stringContaining(message) },
  ]);
});

test("extracts the variables of a template in a dialect", () => {
  expect(extractVariablesFromTemplate("{b[c]:>{a}} {{d}}", "f-string")).toEqual(["b", "a"]);
  expect(extractVariablesFromTemplate("{% with a = b %}{{ a }}{{ c }}{% endwith %}", "jinja2")).toEqual(["b", "c"]);
});
