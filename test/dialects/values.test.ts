import { expect, test } from "vitest";
import { dialects } from "../../src/dialects/index.js";

class User {
  #name = "Ada";
  get name() {
    return this.#name;
  }
}

const values = {
  map: new Map([["a", new Set([1])]]),
  byId: new Map([[7, "x"]]),
  none: new Map(),
  set: new Set(["x", "y"]),
  user: new User(),
  big: 9007199254740993n,
  small: 1n,
  url: new URL("https://example.com/"),
};

test.each([
  ["jinja2", "{{ map }} {{ set }} {{ map | tojson }}", `{'a': [1]} ['x', 'y'] {"a": [1]}`],
  ["jinja2", "{% for k, v in map.items() %}{{ k }}{{ v[0] }}{% endfor %}{{ set | join }}{{ set | length }}", "a1xy2"],
  ["jinja2", "{{ byId }} {{ byId[7] }} {{ 7 in byId }} {{ byId | tojson }}", `{7: 'x'} x True {"7": "x"}`],
  ["jinja2", "{% if user %}{{ user.name }}{% endif %}{% if none %}!{% endif %}", "Ada"],
  ["jinja2", "{{ big + 2 }} {{ big == big - 1 }} {{ -big % 10 }} {{ set[small] }}", "9007199254740995 False 7 y"],
  ["jinja2", "{{ big | int }} {{ '%d' % big }}", "9007199254740993 9007199254740993"],
  ["jinja2", "{{ url }} {{ url.host is defined }}", "https://example.com/ False"],
  ["f-string", "{map[a][0]} {set} {byId[7]} {user.name} {big:,}", "1 ['x', 'y'] x Ada 9,007,199,254,740,993"],
  ["mustache", "{{#set}}{{.}}{{/set}} {{map}} {{#map}}{{a}}{{/map}} {{^none}}-{{/none}}", 'xy {"a":[1]} [1] -'],
  ["mustache", "{{user.name}} {{#user}}{{name}}{{/user}} {{big}}", "Ada Ada 9007199254740993"],
])("%s: %s", (dialect, source, expected) => expect(dialects[dialect](source)(values)).toBe(expected));

test.each([
  ["jinja2", "{{ v }}"],
  ["jinja2", "{{ v.a }}"],
  ["jinja2", "{% if v.a %}x{% endif %}"],
  ["jinja2", "{{ v | tojson }}"],
  ["jinja2", "{{ v.list | join }}"],
  ["f-string", "{v}"],
  ["f-string", "{v.list[0]}"],
  ["mustache", "{{v}}"],
  ["mustache", "{{#v.a}}x{{/v.a}}"],
  ["mustache", "{{#v.list}}{{.}}{{/v.list}}"],
])("%s: %s refuses a value that has no text", (dialect, source) => {
  for (const a of [Promise.resolve(1), () => 1, Symbol("a")]) {
    for (const v of [a, { a, list: [a] }]) {
      expect(() => dialects[dialect](source)({ v })).toThrow(
        expect.objectContaining({ code: "variable-invalid", variables: ["v"] }),
      );
    }
  }
});

test("a function that the template does not read does no harm", () => {
  expect(dialects.jinja2("{% if v %}{{ v.a }}{% endif %}")({ v: { a: 1, save() {} }, later: Promise.resolve() })).toBe(
    "1",
  );
});
