import { join } from "node:path";
import { applyPatch } from "diff";
import { expect, test } from "vitest";
import { unifiedDiff } from "../../src/compiler/diff/unified.js";
import { isRaisedEnough } from "../../src/compiler/diff/version.js";
import { compile, diffPacks } from "../../src/compiler/index.js";
import { packOf } from "../support/project.js";

const bothWays = (old, next) => [diffPacks(old, next).bump, diffPacks(next, old).bump];
const withVariable = (fields) => packOf({ system_template: "{{x}}", variables: [{ name: "x", ...fields }] });
const object = (properties, required = []) => ({ type: "object", properties, required });
const text = { type: "string" };

test.each([
  [{ required: false }, {}, "major", "minor"],
  [{}, { type: "number" }, "major", "major"],
  [{}, { validation: { max_length: 5 } }, "major", "minor"],
  [{ validation: { enum: ["a", "b"] } }, { validation: { enum: ["a"] } }, "major", "minor"],
  [{ validation: { enum: ["a", "b"] } }, { validation: { enum: ["b", "a"] } }, "patch", "patch"],
  [{ validation: { pattern: "a" } }, { validation: { pattern: "b" } }, "major", "major"],
  [{ default: "a" }, { default: "b" }, "patch", "patch"],
  [{}, {}, "none", "none"],
])("a variable from %j to %j", (old, next, ...bumps) =>
  expect(bothWays(withVariable(old), withVariable(next))).toEqual(bumps),
);

test.each([
  [object({ a: text }), object({ a: text }, ["a"])],
  [object({ a: { type: "number" } }), object({ a: { type: "integer" } })],
  [object({ a: { items: { enum: [1, 2] } } }), object({ a: { items: { enum: [1] } } })],
  [object({ a: { anyOf: [text, { type: "null" }] } }), object({ a: { anyOf: [text] } })],
  [object({}), { ...object({}), additionalProperties: false }],
  [text, { ...text, maxLength: 2 }].map((d) => ({ ...object({ a: { $ref: "#/$defs/d" } }), $defs: { d } })),
])("to narrow %j breaks an input, and to widen it breaks an output", (wide, narrow) => {
  const inputs = [wide, narrow].map((schema) => withVariable({ type: "object", schema }));
  const outputs = [wide, narrow].map((output_schema) => packOf({ system_template: "Hi", output_schema }));
  const tools = [wide, narrow].map((parameters) => ({ ...packOf("Hi"), tools: { t: { name: "t", parameters } } }));
  expect(bothWays(inputs[0], inputs[1])).toEqual(["major", "minor"]);
  expect(bothWays(outputs[0], outputs[1])).toEqual(["minor", "major"]);
  expect(bothWays(tools[0], tools[1])).toEqual(["minor", "major"]);
});

test("callers reach a route by name", () => {
  const sections = { s: { items: [{ text: "Hi" }] } };
  const routes = { brief: { assembly_order: ["s"] } };
  expect(bothWays(packOf({ sections }), packOf({ sections, routes }))).toEqual(["minor", "major"]);
});

test("a name that a foreign pack does not declare is still a variable", () => {
  const foreign = (f) => ({ prompts: { p: { system_template: "{{fragments.f}}" } }, fragments: { f } }) as never;
  expect(diffPacks(foreign("Hi"), foreign("Hi {{who}}")).bump).toBe("major");
});

test("an edit of the base is shown once, with its tokens", () => {
  const packs = ["one\n", "one two\n"].map((system_template) =>
    packOf({ system_template, model_overrides: { m: { system_template_suffix: "more" } } }),
  );
  expect(diffPacks(packs[0], packs[1]).changes).toMatchObject([
    { bump: "patch", diff: expect.stringContaining("-one\n+one two\n"), tokens: { old: 2, new: 3 } },
  ]);
});

function* pathsIn(value, path = []) {
  if (path.length > 0) yield path;
  if (typeof value === "object" && value !== null)
    for (const key of Object.keys(value)) yield* pathsIn(value[key], [...path, key]);
}

test("no edit of any value in the example pack goes unreported", async () => {
  const { pack } = await compile({ cwd: join(import.meta.dirname, "../..") });
  const ignored =
    /^(?:version|compilation.*|metadata.x-promptpack.(?:format|only_for_validators|integrity|key_order|prompts.\w+.(?:hash|key_order)))$/;
  const missed = [...pathsIn(pack)].filter((path) => {
    const edited = JSON.parse(JSON.stringify(pack));
    const holder = path.slice(0, -1).reduce((value, key) => value[key], edited);
    const value = holder[path.at(-1)];
    if (ignored.test(path.join(".")) || typeof value === "object") return false;
    holder[path.at(-1)] = typeof value === "boolean" ? !value : value + 1;
    return diffPacks(pack, edited).bump === "none";
  });
  expect(missed).toEqual([]);
}, 30_000);

test("a unified diff applies, even when it is too large to search", () => {
  const lines = (word, length) => Array.from({ length }, (_, index) => `${word}${index}\n`).join("");
  for (const [old, next] of [
    ["", "a\n"],
    ["a\nb\n", "a\nc"],
    [lines("a", 1100), lines("b", 1100)],
  ])
    expect(applyPatch(old, unifiedDiff(old, next, ["a", "b"]))).toBe(next);
});

test.each([
  ["1.2.3", "1.3.0", "major", false],
  ["1.2.3", "2.0.0-rc.1", "major", true],
  ["2.0.0-rc.1", "2.0.0-rc.1", "patch", false],
  ["0.2.3", "0.3.0", "major", true],
  ["1.2.3", "1.2.4", "minor", false],
  ["1.2.3", "1.2.3", "none", true],
  ["1.2.3", "1.2.2", "none", false],
] as const)("%s to %s for a %s change: %s", (old, next, bump, expected) =>
  expect(isRaisedEnough(old, next, bump)).toBe(expected),
);

const user = (schema?) => [{ name: "u", type: "object", schema }];
const sectioned = (...ids) => ({ sections: { tone: { items: ids.map((id) => ({ id, text: id })) } } });
const checkedBy = (schema) => ({ system_template: "Hi", validators: [{ type: "json_schema", params: { schema } }] });

test.each([
  ["{{u.name}}", "{{u.name}} {{u.email}}", "major"],
  ["{{u.name}}", "{{#with u}}{{name}}!{{/with}}", "minor"],
  ["{{u.name}}", "{{u.name}} {{#if u.email}}{{u.email}}{{/if}}", "patch"],
  [
    { system_template: "{{u}}{{#each u.l}}{{a}}{{/each}}" },
    { system_template: "{{u}}{{#each u.l as |x|}}{{x.b}}{{/each}}" },
    "major",
  ],
  [
    { system_template: "{{u.a}}", variables: user(object({ b: text }, ["b"])) },
    { system_template: "{{u.b}}", variables: user(object({ b: text }, ["b"])) },
    "patch",
  ],
  ["Hi", "Hi{{#if note}} {{note}}{{/if}}", "minor"],
  ["Hi", "Hi{{#if vip}} {{note}}{{/if}}", "major"],
  ["Hi {{a}}", { system_template: "Hi {{a|upper}}", template_format: "jinja2" }, "major"],
  [sectioned("warm", "cold"), sectioned("warm"), "major"],
  [sectioned("warm"), sectioned("warm", "cold"), "minor"],
  [checkedBy(object({ a: text }, ["a"])), checkedBy({ type: "array" }), "major"],
  [
    { system_template: "Hi", allowed_tools: ["t"] },
    { system_template: "Hi", allowed_tools: ["t"], tool_policy: { blocklist: ["t"] } },
    "major",
  ],
])("from %j to %j is %s", (old, next, bump) => expect(diffPacks(packOf(old), packOf(next)).bump).toBe(bump));

test.each([
  ["{{d}}", "{{json d}}", "patch", "patch"],
  ["{{d}}", "{{upper (join d)}}", "patch", "patch"],
  ["{{d.a}}", "{{json d.a 2}}", "patch", "patch"],
  ["{{#each l}}{{a}}{{/each}}{{l}}", "{{#each l}}{{trim a}}{{/each}}{{l}}", "patch", "patch"],
  ["{{d.a}}", '{{d.a}}{{default d.b "x"}}', "patch", "patch"],
  ["{{d.a}}", "{{d.a}}{{upper d.b}}", "major", "patch"],
  ["{{d.a}}", "{{d.a}}{{media url=d.photo}}", "major", "patch"],
])("a template from %s to %s", (old, next, ...bumps) => expect(bothWays(packOf(old), packOf(next))).toEqual(bumps));
