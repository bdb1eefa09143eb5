import fc from "fast-check";
import Handlebars from "handlebars";
import { describe, expect, test } from "vitest";
import { Registry } from "../../src/runtime/index.js";
import { declaring, errorOf, packOf, render } from "./packs.js";

const vars = {
  a: "A",
  n: 0,
  no: false,
  nil: null,
  list: [7, 0, 9],
  user: { id: 4, "first name": "Z" },
  rows: [{ cells: ["x", "y"] }, { cells: [] }],
  größe: "L",
  "2fa": "on",
  this: "T",
};

test.each([
  ["{{n}}/{{no}}/{{nil}}", "0/false/"],
  ["{{ a }} {{größe}} {{[this]}} {{this.a}}", "A L T A"],
  ["{{list}} {{user.id}} {{user.[first name]}} {{list[2]}} {{list.[0]}} {{rows[0].cells.1}}", "[7,0,9] 4 Z 9 7 y"],
  ['{"name": {{a}}} {{{a}}}', '{"name": A} {A}'],
  ['{{"{{"}}a}} {{"{{"}}{{""}}', "{{a}} {{"],
  ['{{#if a}}{{""}}\nx{{/if}}', "\nx"],
  ['{{default nil "a \\"}}\\" \\n"}} {{add 1 -2.5 1e+21}} {{upper 2fa}}', 'a "}}" \n 1e+21 ON'],
  ["{{#each list}}{{@index}}={{this}}{{#unless @last}},{{/unless}}{{/each}}", "0=7,1=0,2=9"],
  ["{{#each user as |value key|}}{{key}}:{{value}}{{@key}};{{/each}}", "id:4id;first name:Zfirst name;"],
  ["{{#each rows}}{{#each cells}}{{@../index}}{{../../a}}{{@root.n}}{{else}}-{{/each}}{{/each}}", "0A00A0-"],
  ["{{#each rows as |row|}}{{#with row.cells as |row|}}{{@index}}{{row}}{{/with}}{{/each}}", '0["x","y"]'],
  ["{{#with n}}{{this}}{{/with}}{{#with nil}}x{{else}}{{a}}{{/with}}", "0A"],
  ["{{#if no}}1{{else if nil}}2{{else each list}}{{this}}{{else}}4{{/if}}", "709"],
  ["{{#each list}}{{this}}{{else if a}}2{{else}}3{{/each}}.{{#each no}}1{{else with a}}{{this}}{{/each}}", "709.A"],
  ["{{#if absent}}1{{else}}2{{/if}}{{#each absent}}3{{/each}}", "2"],
  ["a\n  {{#if no}}  \nb\n\t{{else}}\nc\n  {{/if}}\nd", "a\nc\nd"],
  ["  {{#if a}}b{{/if}}\n  {{a}}\n", "  b\n  A\n"],
  ["{{eq n 0}} {{ne n 0}} {{lt n 1}} {{gt n 1}} {{and a list}} {{or no nil}}", "true false true false true false"],
  ['{{not (includes list 9)}} {{includes "cAt" a}} {{length list}} {{length user}}', "false true 3 2"],
  ['{{join list}} {{join list "|"}} {{json a}} {{lower (trim " B ")}}', '7, 0, 9 7|0|9 "A" b'],
])("%j", (template, expected) => expect(render(template, vars)).toBe(expected));

test.each([
  '{"a":{"b":1}} {} {{"a": 1}} {{}} {{...rest}} {{',
  "{{#section}}x{{/section}} {{a | upcase}} {{a..b}} {{unknown a}} {{(eq a}} {{else}}",
  "{{@index}} {{../a}} {{@constructor}}",
  '{{default a "\\q"}}',
  "  {{#if a}}  \nnever closed\n{{else}}\n",
  "{{#if a}}{{#each list}}{{/if}}",
  "{{#if no}}1{{else if (custom a)}}2{{/if}}",
  " {{#if (custom a)}}\nx\n {{else}}\ny\n{{/if}}\n",
])("what is no tag is text: %j", (template) => expect(render(template, vars)).toBe(template));

test("tags still work inside text that only looks like one", () => {
  expect(render('{{ name: "{{a}}" }} {{#each list}} {{a}}', vars)).toBe('{{ name: "A" }} {{#each list}} A');
  expect(render("{{#each list}}{{@constructor}}{{/each}}", { list: [1] })).toBe("{{@constructor}}");
});

test("any value comes out byte for byte", () => {
  const tricky = fc.constantFrom('x < 3 & "y"', "{{key}} {# open", "$& $1", '{{role "system"}}', "\ud800");
  fc.assert(
    fc.property(fc.oneof(tricky, fc.string({ unit: "binary" })), (value) => {
      expect(render("<{{v}}{{#each l}}{{this}}{{/each}}>", { v: value, l: [value] })).toBe(`<${value}${value}>`);
    }),
    { seed: 1 },
  );
});

test("values are found whatever the order and the kind of their keys, from one call to the next", () => {
  const registry = new Registry(packOf("{{a}}|{{b}}"), { onMissing: "empty" });
  const calls = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    { other: 3, b: 2 },
    Object.assign(Object.create({ b: 2 }), { a: 1 }),
    Object.defineProperty({ a: 1 }, "unused", { get: expect.unreachable, enumerable: true }),
  ];
  const texts = calls.map((values) => registry.loadWithVars("p", values).systemPrompt);
  expect(texts).toEqual(["1|2", "1|2", "|2", "1|", "1|"]);
});

test("blocks and their lines render as in Handlebars", () => {
  const text = fc.constantFrom("x", " ", "\n", "\n  ", "\t", " \n", "{{@root.a}}");
  const subject = fc.constantFrom("@root.a", "@root.no", "@root.list", "@root.none");
  const { body } = fc.letrec((tie) => ({
    body: fc.array(fc.oneof({ maxDepth: 3 }, text, text, tie("block")), { maxLength: 4 }).map((all) => all.join("")),
    block: fc
      .tuple(fc.constantFrom("if", "unless", "each", "with"), subject, tie("body"), fc.option(tie("body")))
      .map(([name, value, yes, no]) => `{{#${name} ${value}}}${yes}${no === null ? "" : `{{else}}${no}`}{{/${name}}}`),
  }));
  const values = { a: "A", no: false, list: [1, 2], none: [] };
  fc.assert(
    fc.property(body, (inner) => {
      const template = `<\n${inner}\n>`;
      expect(render(template, values)).toBe(Handlebars.compile(template, { noEscape: true })(values));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("any template gives text", () => {
  const pieces = ["{{", "}}", "{", '"', "\\", "[", "]", "(", ")", ".", "../", "@", " ", "\n", "a", "eq", "1", "this"];
  const blocks = ["{{#if a}}", "{{#each a as |b|}}", "{{else}}", "{{else if ", "{{/if}}", "{{/each}}"];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces, ...blocks), { maxLength: 20, size: "max" }), (parts) => {
      expect(render(parts.join(""), { a: [1] }, {}, { onMissing: "keep" })).toBeTypeOf("string");
    }),
    { seed: 1, numRuns: 3000 },
  );
});

describe("absent values", () => {
  test("onMissing", () => {
    const fields = declaring({ name: "a", type: "string", required: true });
    expect(errorOf(() => render("{{a}} {{ b }}", {}, fields))).toMatchObject({
      code: "variable-missing",
      prompt: "p",
      variables: ["a", "b"],
      message: 'Prompt "p": "a" is missing; "b" is missing.',
    });
    expect(render("{{a}}|{{ b }}", {}, fields, { onMissing: "empty" })).toBe("|");
    expect(render("{{a}}|{{ b }}", {}, fields, { onMissing: "keep" })).toBe("{{a}}|{{ b }}");
  });

  test.each([
    ["{{user.name}} {{user.id}}", {}, ["user"]],
    ["{{user.name}}", { user: {} }, ["user.name"]],
    ["{{add a b}}", { a: 1 }, ["b"]],
    ["{{[first name]}}", {}, ["first name"]],
    ["{{#each list}}{{title}}{{/each}}", { list: [{}, {}] }, ["title"]],
  ])("%s names what is absent", (template, values, variables) => {
    expect(errorOf(() => render(template, values)).variables).toEqual(variables);
  });

  test("an optional variable prints nothing, and a needed one fails only where it is printed", () => {
    const optional = declaring({ name: "o", type: "object", required: false });
    expect(render("[{{o}}{{o.x}}{{upper o}}]", {}, optional)).toBe("[]");
    const needed = { ...optional, extension: { variables: [{ name: "o", needed: true }] } };
    expect(render("{{#if show}}{{o}}{{/if}}", {}, needed)).toBe("");
    expect(errorOf(() => render("{{#if show}}{{o}}{{/if}}", { show: true }, needed)).variables).toEqual(["o"]);
  });

  test("only own properties are read", () => {
    const template = "{{constructor}} {{__proto__}} {{o.toString}}";
    expect(errorOf(() => render(template, { o: {} })).variables).toEqual(["constructor", "__proto__", "o.toString"]);
    expect(render(template, JSON.parse('{"constructor":1,"__proto__":2,"o":{"toString":3}}'))).toBe("1 2 3");
    expect(errorOf(() => render("{{a}}", Object.create({ a: 1 }))).variables).toEqual(["a"]);
  });
});

test("a value that cannot be printed names the prompt, and stays out of the message", () => {
  const cycle = {};
  cycle.self = cycle;
  expect(errorOf(() => render("{{cycle}}", { cycle }))).toMatchObject({ code: "render-failed", prompt: "p" });
  expect(errorOf(() => render("{{add a 1}}", { a: "private" })).message).toBe(
    'Prompt "p" cannot be rendered: add needs numbers',
  );
});

// Work that grew with the square of these inputs would take minutes, and so run into the test's time limit.
describe("large input", { timeout: 20_000 }, () => {
  const COUNT = 100_000;

  test("a 2 MB template", () => {
    expect(render("Some words: {{a}}.\n\n".repeat(COUNT), vars) === "Some words: A.\n\n".repeat(COUNT)).toBe(true);
  });

  test.each(["{", "{{", "{{a ", '{{a "', "{{[", "}}", " ", "{{#if a}}", "{{#each a as |b|}}\n", "{{/if}}", "{{else}}"])(
    "%j, unmatched, 100,000 times",
    (piece) => expect(render(piece.repeat(COUNT), vars) === piece.repeat(COUNT)).toBe(true),
  );

  test.each([" as |", "[", " ", "a.", "../"])("one tag that holds %j 100,000 times", (piece) => {
    const template = `{{#each ${piece.repeat(COUNT)}?}}{{/each}}`;
    expect(render(template, vars) === template).toBe(true);
  });

  test("100,000 names inside as many unclosed blocks", () => {
    const template = Array.from({ length: COUNT }, (_, index) => `{{#with a}}{{v${index}}}`).join("");
    expect(render(template, {}, {}, { onMissing: "keep" }) === template).toBe(true);
  });

  test("a loop over 100,000 items", () => {
    const list = Array.from({ length: COUNT }, (_, index) => index);
    expect(render("{{#each list}}{{this}},{{/each}}", { list }) === `${list},`).toBe(true);
  });

  test("a chain of 1,000 branches, the most that the compiler emits", () => {
    const branches = Array.from({ length: 1000 }, (_, index) => `{{else if (eq n ${index})}}${index}`);
    expect(render(`{{#if no}}${branches.join("")}{{/if}}`, { n: 999 })).toBe("999");
  });

  test("blocks nested deeper than the stack are refused", () => {
    const template = "{{#if a}}".repeat(COUNT) + "{{/if}}".repeat(COUNT);
    expect(errorOf(() => render(template, vars)).code).toBe("pack-invalid");
  });
});
