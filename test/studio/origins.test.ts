import { expect, test } from "vitest";
import { libraries } from "../../src/dialects/libraries.js";
import { createDialects } from "../../src/dialects/parsers.js";
import { Hydrator } from "../../src/engine/hydrator.js";
import { trace } from "../../src/engine/traced.js";
import { Registry } from "../../src/runtime/index.js";
import { markedValue } from "../../src/sections/marks.js";
import { studioApi } from "./support.js";

/** The stretches of a prompt's first message, each as `origin|text`. */
async function stretches(context, file, text, state) {
  const { call } = await studioApi(context, {
    [`prompts/${file}`]: text,
    "fragments/tone.md": "Be kind to {{who}}.\n",
  });
  const { pack, marked } = await call("compile", { id: "prompt:p" });
  const open = (source, show) => new Hydrator(new Registry(source, { dialects: createDialects(libraries, show) }));
  const [spans] = trace(open(pack), open(marked, markedValue), state, { seed: 0 }).spans;
  return spans.map(({ origin, text }) => `${origin.name ?? ""}|${text}`);
}

const sectioned = (spec) => JSON.stringify({ kind: "PromptConfig", spec: { task_type: "p", ...spec } });

test.for([
  [
    "p.md",
    "{{#each orders}}{{id}}{{#each tags}}{{this}}{{/each}}{{else}}-{{/each}}{{#each none}}{{else}}{{who}}{{/each}}",
    ["orders[].id|7", "orders[].tags[]|new", "who|you"],
  ],
  ["p.md", "{{#each orders as |order|}}{{order.id}} {{@index}}{{/each}}", ["order.id|7", "| ", "@index|0"]],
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

test("a template whose text marks would change stays whole", async (context) => {
  const text = "{% set x %}{{ who }}{% endset %}{{ x | length }} letters";
  expect(await stretches(context, "p.jinja", text, { vars: { who: "you" } })).toEqual(["|3 letters"]);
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
