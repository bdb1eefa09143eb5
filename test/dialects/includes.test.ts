import { expect, test } from "vitest";
import { dialects } from "../../src/dialects/index.js";
import { buildPrompts } from "../support/sources.js";
import cases from "./includes.json";

const formatOf = (pack) => pack.metadata["x-promptpack"].format;
const hashOf = (pack) => pack.metadata["x-promptpack"].prompts.p.hash;

// Each expected text is what Jinja2 3.1.6 renders.
test.each(cases)("$name", async ({ files, expected }) => {
  const { faults, load, pack } = await buildPrompts(files);
  expect(faults).toEqual([]);
  expect(Object.keys(pack.prompts)).toEqual(["p"]);
  expect(load({ v: "v", xs: ["x", "y"] }).systemPrompt).toBe(expected);
});

test.each([
  [{ "p.j2": "\n{% include 'a.j2' %}" }, "include-missing p.j2:2"],
  [{ "p.j2": "{% include '../../x.j2' %}" }, "include-missing p.j2:1"],
  [{ "p.j2": "{% include 'a.j2' %}", "a.j2": "\n\n{{ x | nope }}" }, "dialect-invalid a.j2:3"],
  [{ "p.j2": "{% include 'a.j2' %}", "a.j2": "---\ndescription: d\n---\n{{ f() }}" }, "dialect-invalid a.j2:4"],
  [{ "p.j2": "{% include name %}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "{% include 'a' ~ b %}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "{% include 'p.j2' %}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "{% from 'm.j2' import b %}", "m.j2": "{% set a = 1 %}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "{% extends 'b.j2' %}", "b.j2": "\n{% block a required %}{% endblock %}" }, "dialect-invalid b.j2:2"],
  [{ "p.j2": "{% block a %}\n{{ super() }}{% endblock %}" }, "dialect-invalid p.j2:2"],
  [{ "p.j2": "{% block a %}\n{% endblock b %}" }, "dialect-invalid p.j2:2"],
  [{ "p.j2": "{{ a | tojson(2) }}\n{{ a | tojson(width=2) }}" }, "dialect-invalid p.j2:2"],
  [{ "p.j2": "{{ a | map('trim', 1, 2) }}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "{{ a | selectattr('b', 'nope') }}" }, "dialect-invalid p.j2:1"],
  [{ "p.j2": "---\ndescription: [\n---\nHi" }, expect.stringMatching(/^yaml-invalid/)],
  [{ "p.j2": "{% if v != null %}x{% endif %}" }, "dialect-null p.j2:1"],
  [{ "p.j2": "# system:\nHi\n# user:\n{{ q }}" }, "dialect-role-line p.j2:1"],
  [{ "p.mustache": "\n{{> a}}" }, "include-missing p.mustache:2"],
  [{ "p.mustache": "{{> a}}", "a.mustache": "\n{{#x}}" }, "dialect-invalid a.mustache:2"],
])("%j is reported once, at its line", async (files, fault) => {
  expect((await buildPrompts(files)).faults).toEqual([fault]);
});

test("files that only include each other are reported", async () => {
  const { pack, diagnostics } = await buildPrompts({
    "_a.j2": "{% include '_b.j2' %}",
    "_b.j2": "{% include '_a.j2' %}",
  });
  expect(pack).toBeUndefined();
  expect(diagnostics[0].message).toContain("leads back to itself");
});

test("an included file stays a prompt if it is sound alone and its name is free", async () => {
  const { pack, faults } = await buildPrompts({
    "p.j2": "{% include 'base.j2' %}{% include 'a/top.j2' %}{% include 'b/top.j2' %}{% include 'data.json' %}",
    "base.j2": "Base",
    "a/top.j2": "A",
    "b/top.j2": "B",
    "data.json": '{"a": {{ a }} }',
  });
  expect(faults).toEqual([]);
  expect(Object.keys(pack.prompts)).toEqual(["base", "p"]);
});

test("includes of text and names become an ordinary template, and others need format 2", async () => {
  const plain = await buildPrompts({ "p.j2": "A {% include '_a.j2' %}", "_a.j2": "{{ v }}!" });
  expect([plain.pack.prompts.p.system_template, formatOf(plain.pack)]).toEqual(["A {{v}}!", 1]);
  const [one, two] = await Promise.all(
    ["upper", "lower"].map((filter) =>
      buildPrompts({ "p.j2": "{% include '_a.j2' %}", "_a.j2": `{{ v | ${filter} }}` }),
    ),
  );
  expect(formatOf(one.pack)).toBe(2);
  expect(hashOf(one.pack)).not.toBe(hashOf(two.pack));
});

test("an override's suffix follows a template that extends", async () => {
  const { load } = await buildPrompts({
    "p.j2":
      "---\nmodel_overrides:\n  m: { system_template_suffix: '!' }\n---\n{% extends '_b.j2' %}{% block a %}p{% endblock %}",
    "_b.j2": "<{% block a %}{% endblock %}>",
  });
  expect(load({}, "m").systemPrompt).toBe("<p>!");
});

test.each([
  [{ "p.mustache": "({{> a}})", "_x.txt": "x", "a.mustache": "{{v}}" }, "(1\n2)\n"],
  [{ "p.mustache": "a\n  {{> a}}\nb", "partials/a.mustache": "x\n{{v}}\n" }, "a\n  x\n  1\n2\nb\n"],
  [{ "p.mustache": "{{#tree}}{{> _n}}{{/tree}}.", "_n.mustache": "{{n}}<{{#kids}}{{> _n}}{{/kids}}>" }, "1<2<>>.\n"],
])("Mustache partials: %j", async (files, expected) => {
  const { load } = await buildPrompts(files);
  expect(load({ v: "1\n2", tree: { n: 1, kids: [{ n: 2, kids: [] }] } }).systemPrompt).toBe(expected);
});

test("tojson can leave letters as they are", () => {
  expect(dialects.jinja2("{{ v | tojson(ensure_ascii=False) }} {{ v | tojson }}")({ v: ["é"] })).toBe(
    '["é"] ["\\u00e9"]',
  );
});
