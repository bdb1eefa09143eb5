import fc from "fast-check";
import { expect, test } from "vitest";
import { dialects } from "../../src/dialects/index.js";
import { Hydrator } from "../../src/engine/hydrator.js";
import { Tracer } from "../../src/engine/tracer.js";
import { textOf } from "../../src/engine/transcript.js";
import { Registry } from "../../src/runtime/index.js";
import { studioApi } from "./support.js";

async function preview(context, file, text) {
  const { call } = await studioApi(context, {
    [`prompts/${file}`]: text,
    "fragments/tone.md": "Be kind to {{who}}.\n",
  });
  const { pack, marked, diagnostics } = await call("compile", { id: "prompt:p" });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return { pack, tracer: new Tracer(marked, "p") };
}

const labelled = (spans) => spans.map(({ origin, text }) => `${origin.name ?? ""}|${text}`);

/** The stretches of a prompt's messages, each as `origin|text`. */
async function stretches(context, file, text, state, model = undefined) {
  const { tracer } = await preview(context, file, text);
  return tracer.trace(state, { seed: 0, model }).spans.flatMap(labelled);
}

const sectioned = (spec) => JSON.stringify({ kind: "PromptConfig", spec: { task_type: "p", ...spec } });

test.for([
  [
    "p.md",
    "{{#each orders}}{{id}}{{#each tags}}{{this}}{{/each}}{{else}}-{{/each}}{{#each none}}{{else}}{{who}}{{/each}}",
    ["orders[].id|7", "orders[].tags[]|new", "who|you"],
  ],
  ["p.md", "{{#each orders as |order|}}{{order.id}} {{@index}}{{/each}}", ["orders[].id|7", "| ", "@index|0"]],
  [
    "p.jinja",
    "Hi {{ who | upper }}{% for o in orders %}, {{ o.id + 1 }}{% endfor %}",
    ["|Hi ", "who|YOU", "|, ", "o.id|8"],
  ],
  ["p.mustache", "{{#orders}}#{{id}}{{/orders}}.", ["|#", "id|7", "|.\n"]],
  ["p.md", "---\ntemplate_format: f-string\n---\n[{who!r:>6}]", ["|[", "who| 'you'", "|]\n"]],
])("the values of %s are marked: %s", async ([file, text, expected], context) => {
  const vars = { who: "you", orders: [{ id: 7, tags: ["new"] }], none: [] };
  expect(await stretches(context, file, text, { vars })).toEqual(expected);
});

test.for([
  ["p.jinja", "{% set x %}{{ who }}{% endset %}{{ x | length }} letters", ["x|3", "| letters"]],
  ["p.jinja", "{% macro hi(n) %}Hi {{ n }}{% endmacro %}{{ hi(who) }}!", ["|Hi ", "n|you", "|!"]],
  ["p.md", '{{length who}}{{#if (eq who "you")}}={{/if}}{{json who}}', ["length who|3", "|=", 'json who|"you"']],
])("helpers and filters see the true values in %s: %s", async ([file, text, expected], context) => {
  expect(await stretches(context, file, text, { vars: { who: "you" } })).toEqual(expected);
});

test("the messages that a loop makes keep their origins", async (context) => {
  const text = 'Hi.\n{{#each turns}}\n{{role "user"}}\n{{> tone who=this}}\n{{/each}}';
  expect(await stretches(context, "p.md", text, { vars: { turns: [" a "] } })).toEqual([
    "|Hi.",
    "tone|Be kind to ",
    "turns[]| a ",
    "tone|.",
  ]);
});

test("equal texts keep their own origins, also under an override", async (context) => {
  const messages = ["Be kind to {{who}}.", "{{> tone}}"].map((content) => ({ role: "user", content }));
  const text = sectioned({
    system_template: "Hi. ",
    messages,
    model_overrides: { m: { system_template_suffix: "{{> tone}}" } },
  });
  const found = await stretches(context, "p.json", text, { vars: { who: "you" } }, "m");
  expect(found.filter((stretch) => stretch.includes("kind"))).toEqual([
    "tone|Be kind to ",
    "|Be kind to ",
    "tone|Be kind to ",
  ]);
});

test("the fragments and values inside a section are marked", async (context) => {
  const text = sectioned({
    sections: {
      task: { template_vars: ["product"], items: [{ id: "a", text: "\nAsk about {product} for {{who}}" }] },
      rules: { items: [{ id: "b", items: ["{{> tone}}", "Sign."] }] },
      end: { items: [{ id: "c", text: "{{#if who}}\nBye.\n{{/if}}\n" }] },
    },
  });
  expect(await stretches(context, "p.json", text, { vars: { who: "you", product: "lamps" } })).toEqual([
    "task|Ask about ",
    "product|lamps",
    "task| for ",
    "who|you",
    "task|\n\n",
    "rules|- ",
    "tone|Be kind to ",
    "who|you",
    "tone|.",
    "rules|\n- Sign.\n\n",
    "end|Bye.\n",
  ]);
});

test("sections are still told apart where one item's field names another item", async (context) => {
  const text = sectioned({
    assembly_order: ["task", "tips[task.topic]"],
    sections: {
      task: { items: [{ id: "a", text: "Help.", topic: "tax" }] },
      tips: { items: [{ id: "tax", text: "Cite the law." }] },
    },
  });
  expect(await stretches(context, "p.json", text, {})).toEqual(["task|Help.\n\n", "tips|Cite the law."]);
});

const task = (text) => ({ task: { template_vars: ["product"], items: [{ id: "a", text }] } });

test.for([
  [
    "a raw block",
    { sections: task("{{{{raw}}}}{product} {{product}}{{{{/raw}}}} {product}") },
    "{product} {{product}} lamps",
  ],
  [
    "template_format: none",
    { template_format: "none", sections: task("{{#if x}} {{> y}} {product}") },
    "{{#if x}} {{> y}} lamps",
  ],
  ["a quoted string", { sections: task('{{default other "{product}"}} {product}') }, "{product} lamps"],
])("in a section, the text of %s stays as it is", async ([, spec, expected], context) => {
  const { pack } = await preview(
    context,
    "p.json",
    sectioned({ ...spec, variables: [{ name: "product", required: true }] }),
  );
  const vars = { product: "lamps" };
  expect(new Hydrator(pack).hydrate({ vars })).toBe(expected);
  expect(new Registry(pack).loadWithVars("p", vars).systemPrompt).toBe(expected);
});

test("a section's values follow the rules of all values", async (context) => {
  const { pack } = await preview(context, "p.json", sectioned({ sections: task("Sell {product}.") }));
  class Order {
    get product() {
      return "lamps";
    }
  }
  for (const registry of [new Registry(pack), new Registry(pack).withVars({ product: "rugs" })]) {
    const hydrate = (vars) => new Hydrator(registry).hydrate({ vars });
    expect([hydrate(new Order()), hydrate(new Map([["product", "lamps"]]))]).toEqual(["Sell lamps.", "Sell lamps."]);
    for (const product of [Promise.resolve("a"), () => "a", Symbol("a")]) {
      expect(() => hydrate({ product })).toThrow(
        expect.objectContaining({ code: "variable-invalid", variables: ["product"] }),
      );
    }
  }
});

const BITS = [
  "\ufdd0fragment:x\ufdd1",
  "\ufdd0end:\ufdd1",
  "\ufdd20\ufdd3",
  "\ufdd0",
  "{",
  "}",
  "{{who}}",
  "{product}",
  "\n",
  "\n\n\n",
  " ",
  "ß",
  "😀",
];
const awkward = fc.array(fc.constantFrom(...BITS), { maxLength: 5 }).map((bits) => bits.join(""));
const HELPED =
  '\\{{x}} {{who}} {{upper who}} {{json list}} {{#each list}}\n  {{length this}}{{#if (eq this "")}}-{{/if}}\n{{/each}}\n{{> tone}}';
const RANDOM_SECTIONS = {
  ...task(`{ {product}\n\n\n\n${HELPED}`),
  runtime_injections: {
    required: false,
    selected: ["a"],
    template_vars: ["product"],
    items: [{ id: "a", text: "{product}", include_sections: ["task", "tips"] }],
  },
  tips: {
    section_random: true,
    template_vars: ["product"],
    items: [
      { id: "a", pre_context: "Tips:", items: ["{product}", "{{> tone}}"] },
      { id: "b", text: " {product} " },
    ],
  },
};

test.for([
  ["a template", "p.md", HELPED],
  [
    "markers",
    "p.md",
    '{{who}} {{cache "above"}} a\n{{#each list}}\n{{role "user"}}\n{{this}} {{media url="https://example.com/a.png"}} {{> tone who=this}}\n{{/each}}',
  ],
  [
    "messages",
    "p.json",
    sectioned({ system_template: HELPED, messages: [{ placeholder: "turns" }, { role: "user", content: "{{who}}" }] }),
  ],
  [
    "sections",
    "p.json",
    sectioned({
      sections: RANDOM_SECTIONS,
      model_overrides: { m: { system_template_prefix: "{{> tone}}", system_template_suffix: "{{who}}" } },
    }),
  ],
  [
    "plain sections",
    "p.json",
    sectioned({
      template_format: "none",
      sections: RANDOM_SECTIONS,
      model_overrides: { m: { system_template_suffix: "{{a}}" } },
    }),
  ],
  [
    "Jinja2",
    "p.jinja",
    "{% set x %}{{ who }}{% endset %}{{ x | length }}{% for a in list %}{{ a | upper }}{% filter trim %} {{ a }}{% endfilter %}{% endfor %}",
  ],
  ["Mustache", "p.mustache", "{{who}} {{#list}}<{{.}}>{{/list}}{{^list}}none{{/list}}"],
  ["an f-string", "p.md", "---\ntemplate_format: f-string\n---\n{{{who!r:>6}}} {product}"],
])("the stretches of %s add up to what an application gets", async ([, file, text], context) => {
  const { pack, tracer } = await preview(context, file, text);
  const application = new Hydrator(new Registry(pack, { dialects }));
  const turns = fc.array(fc.record({ role: fc.constant("user"), content: awkward }), { maxLength: 2 });
  const values = fc.record({ who: awkward, product: awkward, list: fc.array(awkward, { maxLength: 3 }), turns });
  const choices = fc.record({ seed: fc.nat(), model: fc.constantFrom(undefined, "m") });
  const property = fc.property(values, choices, (vars, options) => {
    const { spans } = tracer.trace({ vars }, options);
    const texts = spans.map((message) => message.map((stretch) => stretch.text).join(""));
    expect(texts).toEqual(application.assemble({ vars }, options).messages.map(textOf));
    for (const { origin, text: shown } of spans.flat()) {
      if (origin.kind === "fragment") expect(origin.name).toBe("tone");
      if (origin.name === "who" && file !== "p.md") expect(shown).toBe(vars.who);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
