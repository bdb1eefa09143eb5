import { describe, expect, test, vi } from "vitest";
import { dialects } from "../../src/dialects/index.js";

const render = (dialect, source, values = {}) => dialects[dialect](source)(values);
const failure = (code, more) => expect.objectContaining({ name: "PromptPackError", code, ...more });

describe("f-string", () => {
  test.each([
    ["{v:,.2f}", 1234.5, "1,234.50"],
    ["{v:.2f}", 2.675, "2.67"],
    ["{v:.2f}", 0.125, "0.12"],
    ["{v:.0f}", 2.5, "2"],
    ["{v:.20f}", 0.1, "0.10000000000000000555"],
    ["{v:z.1f}", -0.04, "0.0"],
    ["{v:08,}", 1234, "0,001,234"],
    ["{v:#_b}", 255, "0b1111_1111"],
    ["{v:.3g}", 99999.95, "1e+05"],
    ["{v:+.1e}", 0.00012, "+1.2e-04"],
    ["{v:*^5.2}", "🍣ab", "*🍣a**"],
    ["{v:>{width}}", 7, "   7"],
    ["{v!r} {v!a}", "é\n", "'é\\n' '\\xe9\\n'"],
    ["{v}", [true, null, 1e-7, { a: "it's" }], "[True, None, 1e-07, {'a': \"it's\"}]"],
    ["{{{v[a][0]}}} {v.a[0]}", { a: ["x"] }, "{x} x"],
  ])("%s of %j", (source, v, expected) => expect(render("f-string", source, { v, width: 4 })).toBe(expected));

  test("a spec that does not fit the value fails", () => {
    expect(() => render("f-string", "{v:d}", { v: 1.5 })).toThrow(failure("render-failed"));
  });
});

describe("mustache", () => {
  test("renders sections, and escapes nothing", () => {
    const source = "{{#xs}}\n{{a}}{{b.c}},\n{{/xs}}\n{{^none}}{{gone}}{{b}}{{/none}}";
    expect(render("mustache", source, { xs: [{ a: "<&>" }, { a: 0 }], b: { c: 1 } })).toBe('<&>1,\n01,\n{"c":1}');
  });

  test("reads no inherited property and calls no function", () => {
    const run = vi.fn();
    expect(render("mustache", "{{constructor}}{{a.constructor.name}}", { a: {} })).toBe("");
    for (const source of ["{{run}}", "{{#run}}x{{/run}}", "{{#all}}{{.}}{{/all}}"])
      expect(() => render("mustache", source, { run, all: [run] })).toThrow(failure("variable-invalid"));
    expect(run).not.toHaveBeenCalled();
  });
});

test.each([
  ["f-string", "{user[name]}"],
  ["f-string", "{user.constructor}"],
  ["jinja2", "{{ user.name }}"],
  ["jinja2", "{{ user.name.first | default('') }}"],
])("%s: %s names the variable that lacks the key", (dialect, source) => {
  expect(() => render(dialect, source, { user: {} })).toThrow(failure("variable-missing", { variables: ["user"] }));
});

describe("a Jinja2 template", () => {
  test.each(["{{ x }}", "{% if x.y %}{% endif %}", "{% for a in x %}{% endfor %}", "{{ x == 1 }}"])(
    "needs x in %s",
    (source) => expect(() => render("jinja2", source)).toThrow(failure("variable-missing", { variables: ["x"] })),
  );

  test("may test a missing key", () => {
    expect(render("jinja2", "{% if a.b %}1{% endif %}{{ a.b or 2 }}", { a: {} })).toBe("2");
  });

  test.each([
    "process",
    "globalThis",
    "require",
    "constructor",
    "__proto__",
    "user.constructor",
    "user['__proto__']",
    "''.constructor",
    "[].map",
    "range.call",
    "range.constructor",
    "(1.0).valueOf",
    "[user] | map(attribute='constructor') | first",
  ])("finds nothing at %s", (path) => {
    expect(render("jinja2", `{{ (${path}) is defined }}`, { user: { run() {} } })).toBe("False");
  });

  test.each([
    "{{ user.run() }}",
    "{{ tasks[0]() }}",
    "{{ ''.constructor.constructor('return 1')() }}",
    "{{ '{0.constructor}'.format(user) }}",
    "{{ tasks | map('constructor') }}",
    "{% set user.name = 1 %}",
    "{{ user.update(name=1) }}",
    "{{ tasks.append(1) }}",
    "{% include 'notes.txt' %}",
  ])("fails at %s, and leaves the values alone", (source) => {
    const run = vi.fn();
    const values = { user: { run }, tasks: [run] };
    expect(() => render("jinja2", source, values)).toThrow(expect.objectContaining({ name: "PromptPackError" }));
    expect(run).not.toHaveBeenCalled();
    expect(values).toEqual({ user: { run }, tasks: [run] });
  });

  test("has __proto__ as an ordinary key", () => {
    const source = "{% set ns = namespace() %}{% set ns.__proto__ = {'a': 1} %}{{ ns }} {{ ns.a is defined }}";
    expect(render("jinja2", source)).toBe("{'__proto__': {'a': 1}} False");
  });

  test.each([
    ["{{ range(10 ** 9) }}", "items in a range"],
    ["{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "nested macro calls"],
    ["{{ 'ab' * 10 ** 9 }}", "characters"],
    ["{% set r = range(99999) %}{% for a in r %}{% for b in [r] %}{% endfor %}{% endfor %}", "steps"],
  ])("is stopped at %s", (source, limit) => expect(() => render("jinja2", source)).toThrow(limit));
});
