import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { errorOf } from "../runtime/packs.js";
import { codesOf, open, packOf, render, tempProject } from "../support/project.js";

class Person {
  name = "Ada";
  #spent = 900;
  get vip() {
    return this.#spent > 500;
  }
}
class Customer extends Person {}

const map = new Map([
  ["a", 1],
  ["b", 2],
]);
const declared = (type, system_template = "{{v}}") => ({ system_template, variables: [{ name: "v", type }] });
const refusalOf = (...args) => {
  const { code, variables } = errorOf(() => render(...args));
  return [code, ...variables];
};

describe("values that JSON lacks", () => {
  test.each([
    ["{{v}} {{json v}} {{join v}} {{length v}} {{v.[1]}}", new Set(["x", "y"]), '["x","y"] ["x","y"] x, y 2 y'],
    ["{{#each v}}{{@index}}{{this}}{{@last}} {{/each}}", new Set(["x", "y"]), "0xfalse 1ytrue "],
    ["{{v}} {{v.b}} {{length v}} {{#each v}}{{@key}}={{this}};{{/each}}", map, '{"a":1,"b":2} 2 2 a=1;b=2;'],
    [
      '{{includes v.set 1}} {{includes v.map "a"}} {{includes v.map 1}}',
      { set: new Set([1n]), map },
      "true true false",
    ],
    [
      "{{#if v.set}}a{{/if}}{{#if v.map}}b{{/if}}{{#each v.map}}{{else}}c{{/each}}",
      { set: new Set(), map: new Map() },
      "c",
    ],
    ["{{v}}", new Map([[1, new Set([{ map }])]]), '[[1,[{"map":{"a":1,"b":2}}]]]'],
    ["{{v}} {{add v.id 1}} {{eq v.id 10}}", { id: 10n }, '{"id":10} 11 true'],
    ["{{v.[0]}} {{v}}", [2n ** 64n], "18446744073709551616 [18446744073709551616]"],
    ["{{#if v.vip}}{{v.name}} {{lookup v 'vip'}}{{/if}}", new Customer(), "Ada true"],
    ["{{#if v}}{{v.message}}{{/if}}", new Error("Late"), "Late"],
    ["{{v.name}}", { name: "Ada", save() {}, orders: Promise.resolve([]) }, "Ada"],
  ])("%s with %o", (source, v, expected) => expect(render(source, { v })).toBe(expected));

  test.each([
    ["size", map],
    ["constructor", new Customer()],
    ["__proto__", new Customer()],
    ["toString", new Customer()],
    ["push", []],
    ["getTime", new Date(0)],
    ["href", new URL("https://example.com")],
  ])("%s is not read from a built-in prototype", (key, v) =>
    expect(refusalOf(`{{v.${key}}}`, { v })).toEqual(["variable-missing", `v.${key}`]),
  );

  test("they pass for a declared type where nothing is lost", () => {
    expect(render(declared("array"), { v: new Set([1]) })).toBe("[1]");
    expect(render(declared("object"), { v: map })).toBe('{"a":1,"b":2}');
    expect(render(declared("number"), { v: 10n })).toBe("10");
    expect(refusalOf(declared("number"), { v: 2n ** 53n + 1n })).toEqual(["variable-invalid", "v"]);
  });

  test("the values themselves may be an instance or a Map", () => {
    const registry = open(packOf("{{name}}{{#if vip}}!{{/if}}"), { strict: true });
    const entries = new Map(Object.entries({ name: "Ada", vip: true }));
    for (const vars of [new Customer(), entries]) {
      expect(registry.loadWithVars("p", vars).systemPrompt).toBe("Ada!");
      expect(registry.withVars({ name: "Bo", vip: false }).loadWithVars("p", vars).systemPrompt).toBe("Ada!");
    }
    expect(registry.withVars(entries).load("p").systemPrompt).toBe("Ada!");
  });

  test("the values themselves may not be a promise", () => {
    const registry = open(packOf("{{#if vip}}!{{/if}}"));
    const vars = Promise.resolve({ vip: true });
    expect(errorOf(() => registry.loadWithVars("p", vars)).code).toBe("variable-invalid");
    expect(errorOf(() => registry.withVars(vars).load("p")).code).toBe("variable-invalid");
  });
});

describe.each([
  ["a promise", Promise.resolve(false)],
  ["a function", () => false],
  ["a symbol", Symbol("s")],
])("%s is invalid wherever it is read", (what, bad) => {
  test.each([
    ["{{v}}", bad, "v"],
    ["{{#if v}}x{{/if}}", bad, "v"],
    ["{{#unless v}}x{{/unless}}", bad, "v"],
    ["{{#each v}}x{{/each}}", bad, "v"],
    ["{{#with v}}{{a}}{{/with}}", bad, "v"],
    ["{{v.a.b}}", bad, "v"],
    ["{{json v}}", bad, "v"],
    ['{{default v "x"}}', bad, "v"],
    ["{{#if (eq v 1)}}x{{/if}}", bad, "v"],
    ["{{role v}}x", bad, "v"],
    ["{{media url=v}}", bad, "v"],
    ["{{#if v.a}}x{{/if}}", { a: bad }, "v.a"],
    ["{{#if (lookup v 'a')}}x{{/if}}", { a: bad }, "v"],
    ["{{#each v}}{{a}}{{/each}}", [bad], "v[]"],
    ["{{join v}}", [bad], "v"],
    ["{{v}}", { deep: [new Map([["a", bad]])] }, "v"],
    ...["string", "boolean", "object"].map((type) => [declared(type), bad, "v"]),
  ])("%j", (spec, v, name) => {
    const error = errorOf(() => render(spec, { v }));
    expect(error).toMatchObject({ code: "variable-invalid", variables: [name] });
    expect(error.message).toContain(what);
  });
});

test.each([[new Error("secret")], [/a/], [new WeakMap()], [new Uint8Array(2)], [[1].values()], [new Date(Number.NaN)]])(
  "%o may be tested, but not printed or looped over",
  (v) => {
    expect(render("{{#if v}}yes{{/if}}", { v })).toBe("yes");
    for (const source of ["{{v}}", "{{json v}}", "{{upper v}}", "{{#each v}}x{{/each}}"])
      expect(refusalOf(source, { v })).toEqual(["variable-invalid", "v"]);
    expect(refusalOf("{{v}}", { v: { held: v } })).toEqual(["variable-invalid", "v"]);
  },
);

test("a cycle fails the render", () => {
  const v = { list: [] };
  v.list.push(v);
  expect(errorOf(() => render("{{v}}", { v })).code).toBe("render-failed");
});

test.each([
  ["{{#if t}}{{add a b}}{{/if}}", {}, ["a", "b"]],
  ['{{#if t}}{{upper (join a b)}}{{lookup c "k"}}{{/if}}', {}, ["a", "b", "c"]],
  ["{{#if t}}{{a}} {{u.b.c}}{{/if}}", { u: { b: null } }, ["a", "u.b.c"]],
])("one error names all that %s lacks", (source, vars, names) =>
  expect(refusalOf(source, { t: true, ...vars })).toEqual(["variable-missing", ...names]),
);

describe("values that the build fixes", () => {
  const source = "{{#each v.tags}}{{this}}{{/each}} {{v}}";
  const v = { tags: new Set(["x"]), map, id: 10n };

  test("read as they do in a render", async () => {
    expect(render(source, {}, { vars: { v } })).toBe(render(source, { v }));
    const { pack } = await compile({ cwd: tempProject({ "prompts/p.md": source }), vars: { v } });
    expect(open(pack).load("p").systemPrompt).toBe(render(source, { v }));
  });

  test.each([[Promise.resolve(false)], [() => false], [{ error: new Error("a") }], [2n ** 64n]])(
    "may not be %o",
    (bad) => expect(codesOf(() => packOf("{{#if v}}x{{/if}}", { vars: { v: bad } }))).toEqual(["option-invalid"]),
  );
});

describe("strict", () => {
  const pack = packOf(
    {
      system_template: "{{company}} {{tone}} {{region}}",
      variables: [{ name: "company" }, { name: "tone", required: false }],
      model_overrides: { m: { system_template_suffix: "{{extra}}" } },
    },
    { vars: { region: "uk" } },
  );
  const strict = open(pack, { strict: true });

  test.each([
    [{ company: "A", tonne: "x" }, /"tonne".*"tone"/],
    [new Map(Object.entries({ company: "A", tonne: "x" })), /"tonne".*"tone"/],
    [{ company: "A", region: "us" }, /"region"/],
    [{ company: null }, /"company".*null/],
  ])("refuses %o, which passes without it", (vars, message) => {
    const error = errorOf(() => strict.loadWithVars("p", vars));
    expect(error).toMatchObject({ code: "variable-invalid", message: expect.stringMatching(message) });
    expect(open(pack).loadWithVars("p", vars).systemPrompt).toContain("uk");
  });

  test("takes an optional null, an undefined, another model's variable and any bound name", () => {
    const vars = { company: "A", tone: null, other: undefined, extra: 1 };
    expect(strict.withVars({ forOtherPrompts: 1 }).loadWithVars("p", vars).systemPrompt).toBe("A  uk");
  });

  test("takes any name where a template reads them all", () =>
    expect(open(packOf("{{json @root}}"), { strict: true }).loadWithVars("p", { a: 1 }).systemPrompt).toBe('{"a":1}'));
});
