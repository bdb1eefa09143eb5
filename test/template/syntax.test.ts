import { describe, expect, test } from "vitest";
import { errorOf } from "../runtime/packs.js";
import { codesOf, open, packOf, packOfFiles, render } from "../support/project.js";

const tags = '{{a}} \\{{b}} {{#if}} {{> f}} {{role "user"}} {{history}} {{"{{"}} {{""}} {{! c }}\n#ECP-IF-ENV x';

describe("raw blocks", () => {
  test.each([
    [`<{{{{raw}}}}${tags}{{{{/raw}}}}>`, `<${tags}>`],
    ["A\n{{{{raw}}}}\n{{a}}\n{{{{/raw}}}}\nZ", "A\n{{a}}\nZ"],
    ["{{{{raw}}}}{{{{raw}}}}{{a}}{{{{/raw}}}}{{{{/raw}}}}", "{{{{raw}}}}{{a}}{{{{/raw}}}}"],
    ["{{{{raw}}}}{{{{{/raw}}}}{v}} {{v}}", "{{v}} 1"],
  ])("%j", (source, expected) => expect(render(source, { v: 1 })).toBe(expected));

  test("one in an indented fragment is indented", () => {
    const fragments = { f: "{{{{raw}}}}\n{{a}}\n{{b}}\n{{{{/raw}}}}\n" };
    expect(render("A\n  {{> f}}\nZ", {}, { fragments })).toBe("A\n  {{a}}\n  {{b}}\nZ");
  });

  test("each tag needs its partner", () => {
    expect(codesOf(() => packOf("{{{{raw}}}}{{a}}"))).toEqual(["block-unclosed"]);
    expect(codesOf(() => packOf("a{{{{/raw}}}}"))).toEqual(["block-unexpected"]);
  });
});

describe("template_format: none", () => {
  test("a Markdown body has no tags and no variables", () => {
    const registry = open(packOfFiles({ "prompts/p.md": `---\ntemplate_format: none\n---\n${tags}\n` }));
    expect(registry.load("p").messages).toEqual([{ role: "system", content: tags }]);
    expect(registry.getInfo("p")).toMatchObject({ requiredVars: [], optionalVars: [] });
  });

  test("neither have examples, messages and overrides", () => {
    const pack = packOf({
      template_format: "none",
      system_template: "{",
      examples: [{ input: "{{in}}", output: "{{out" }],
      messages: [{ role: "user", content: tags }],
      model_overrides: { m: { system_template_suffix: "{a}}" } },
    });
    const { messages } = open(pack).loadWithVars("p", {}, "m");
    expect(messages.map(({ content }) => content)).toEqual(["{{a}}", "{{in}}", "{{out", tags]);
  });
});

describe("fragment arguments", () => {
  const fragments = {
    card: "{{title}}{{#if note}} ({{note}}){{/if}}",
    outer: "{{> card title=(upper title)}}",
    rows: "{{#each rows}}{{../title}}{{title}}{{@index}}{{/each}}",
    voice: "{{> voice_{{tone}}}}",
    voice_warm: "Warm",
    voice_cold: "Cold",
  };
  test.each([
    ['{{> card title="A" note=n}}', { n: "b" }, "A (b)"],
    ['{{> card title="A"}} {{title}}', { title: "T", note: "n" }, "A (n) T"],
    ["{{> card title=note note=title}}", { title: "T", note: "n" }, "n (T)"],
    ['{{> card title="{{x}}" note=null}}', {}, "{{x}}"],
    ["{{> card book}}", { book: { title: "B" }, note: "unread" }, "B"],
    ['{{> outer title="a"}}', {}, "A"],
    ["{{#each l as |row at|}}{{> rows rows=row title=at}}{{/each}}", { l: [[], [{ title: "x" }]] }, "1x0"],
    ['{{> voice tone="warm"}} {{> voice tone=mood}}', { mood: "cold" }, "Warm Cold"],
  ])("%s", (source, vars, expected) => expect(render(source, vars, { fragments })).toBe(expected));

  test("what is passed is the prompt's variable, and the argument is none", () => {
    const info = open(packOf("{{> card title=name note=extra}}", { fragments })).getInfo("p");
    expect(info).toMatchObject({ requiredVars: ["name"], optionalVars: ["extra"] });
  });

  test.each(["{{> card a b}}", "{{> card title=a title=b}}", "{{> card title=}}", "{{> voice tone=user.mood}}"])(
    "%s fails the build",
    (source) => expect(codesOf(() => packOf(source, { fragments }))).toEqual(["tag-invalid"]),
  );
});

describe("helpers", () => {
  test.each([
    [1, "false true"],
    [2, "true true"],
    [3, "true false"],
    [null, "false false"],
    [undefined, "false false"],
  ])("gte and lte hold %s against 2", (n, expected) => expect(render("{{gte n 2}} {{lte n 2}}", { n })).toBe(expected));

  test.each([
    [{ "a.b": 1 }, "a.b"],
    [[0, 1], 1],
    [new Map([[7, 1]]), 7],
    [new Set([0, 1]), 1],
  ])("lookup reads %o", (holder, key) => expect(render("{{lookup holder key}}", { holder, key })).toBe("1"));

  test.each(["b", "constructor", "__proto__"])("lookup finds no %s", (key) => {
    const vars = { holder: { a: 1 }, key };
    expect(errorOf(() => render("{{lookup holder key}}", vars)).code).toBe("variable-missing");
    expect(render('{{default (lookup holder key) "none"}}', vars)).toBe("none");
  });
});

describe("a pack gets the lowest format that holds it", () => {
  const fragments = { card: "{{title.length}}" };
  const formatOf = (spec, vars) => packOf(spec, { fragments, vars }).metadata["x-promptpack"].format;

  test.each([
    ['A{{role "user"}}{{q}}'],
    ["{{{{raw}}}}{{a}}{{{{/raw}}}}"],
    [{ template_format: "none", system_template: "{{a}}" }],
    ["{{#each l}}{{> card title=name}}{{@../root.s}}{{/each}}"],
    ["{{cache}} {{media}} {{lookup}}"],
    ['{{#if (gte n 2)}}{{role who}}{{lookup m "a"}}{{/if}}', { n: 2, who: "user", m: { a: 1 } }],
  ])("1 for %j", (spec, vars = {}) => expect(formatOf(spec, vars)).toBe(1));

  test.each([
    ['{{#if on}}{{role "user"}}Hi{{/if}}'],
    ["{{role who}}Hi"],
    ["{{media url=a}}"],
    ['A{{cache "above"}}'],
    ["{{#if a}}{{else if (not (gte n 2))}}x{{/if}}"],
    ["{{#each l}}{{else}}{{lte n 2}}{{/each}}"],
    ["{{> card title=(upper name)}}"],
    [{ system_template: "A", model_overrides: { m: { system_template_suffix: "{{lookup a b}}" } } }],
    [{ system_template: "A", examples: [{ input: "{{lookup a b}}", output: "B" }] }],
    [
      {
        messages: [
          { role: "user", content: [{ type: "image", media: { url: "{{lookup a b}}", mime_type: "image/png" } }] },
        ],
      },
    ],
  ])("2 for %j", (spec) => expect(formatOf(spec, {})).toBe(2));
});
