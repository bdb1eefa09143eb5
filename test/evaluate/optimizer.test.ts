import fc from "fast-check";
import { expect, test } from "vitest";
import { dialects } from "../../src/dialects/index.js";
import { PromptOptimizer } from "../../src/evaluate/index.js";
import { scanSource } from "../../src/template/source/scan.js";
import { open, packOf } from "../support/project.js";

const optimizer = new PromptOptimizer();
optimizer.setFewShotExamples([{ input: "2+2", output: 4 }]);
const optimized = (text, strategy = "concise", options = undefined) =>
  optimizer.optimize(text, strategy, options).optimized;

test.each([
  ["Could you please sum it up? Be sure to cite.", "Sum it up? Cite."],
  ["I would like you to please answer, and make sure to smile.  \n\n\n\nThanks.\n", "Answer, and smile.\n\nThanks.\n"],
  ["Speak kindly to those who are hard to please today.", "Speak kindly to those who are hard to please today."],
  ["Don't shout, please stay, and it's fine.", "Don't shout, stay, and it's fine."],
])("concise: %j", (text, expected) => expect(optimized(text)).toBe(expected));

test("detailed adds only what the text lacks, and a word inside another is no trigger", () => {
  const { changes } = optimizer.optimize("You are a clerk. Give information.", "detailed");
  expect(changes).toEqual(["Put the text under a Task heading.", "Added constraints.", "Added an output format."]);
});

test("chain_of_thought asks for no closing line where the answer is JSON", () => {
  expect(optimized("Add them up.", "chain_of_thought")).toMatch(/^Think.*Add them up\..*5\. .*ANSWER:/s);
  expect(optimized("Answer in JSON.", "chain_of_thought")).not.toContain("ANSWER:");
});

test("an addition goes into the first message, not the user's turn", () => {
  expect(optimized('{{role "system"}}\nAdd.\n\n{{role "user"}}\n{{q}}', "chain_of_thought")).toMatch(
    /^\{\{role "system"\}\}\nThink.*result\.\n\n\{\{role "user"\}\}\n\{\{q\}\}$/s,
  );
});

test.each(["handlebars", "jinja2", "f-string", "mustache", "none"])("an example stays text in %s", (format) => {
  const input = "{{x}} \\{{x}} {x} {% y %}\n#ECP-IF-ENV a\n";
  const system_template = optimized("Go.", "few_shot", { format, examples: [{ input, output: { a: { b: 1 } } }] });
  expect(open(packOf({ system_template, template_format: format }), { dialects }).load("p").systemPrompt).toContain(
    `Input: ${input}\nOutput: {"a":{"b":1}}`,
  );
});

test("an unknown strategy lists the choices, and few_shot needs examples", () => {
  expect(() => optimized("x", "short")).toThrow(/"chain_of_thought", "concise", "detailed", "few_shot"/);
  expect(() => new PromptOptimizer().optimize("x", "few_shot")).toThrow(/needs examples/);
});

test("no strategy alters a tag, a quotation or code, and a second run changes nothing", () => {
  const kept = [
    '{{default a "Please }} go"}}',
    "{{!-- Please go --}}",
    "{% if please  %}",
    "{please x}",
    '"Please go  "',
    "“Please go”",
    "'Please go'",
    "`please go`",
    "\n```\nPlease go  \n\n\n\n```\n",
    "\n> Please go\n",
    "\nx\n\n    Please go\n",
    '<a title="Please go">',
    "\n#ECP-IF-ENV please go\n",
  ];
  const prose = ["Please", "please", "Could you", "Be sure to", "go.", "and", "don't", "\n", "\n\n\n", "Rule:"];
  const parts = fc.array(fc.constantFrom(...kept, ...prose, ...prose), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(parts, fc.constantFrom(...optimizer.availableStrategies()), (words, strategy) => {
      const once = optimized(words.join(" "), strategy);
      for (const part of words.filter((word) => kept.includes(word))) expect(once).toContain(part.trim());
      expect(optimizer.optimize(once, strategy)).toMatchObject({ optimized: once, changes: [] });
    }),
    { seed: 8, numRuns: 3000 },
  );
});

test.each([
  ["Please search_orders first.", "search_orders first."],
  ["Always use please and thank you.", "Always use please and thank you."],
  ["Treat customers warmly and kindly at all times.", "Treat customers warmly and kindly at all times."],
])("concise keeps the meaning of %j", (text, expected) => {
  expect(new PromptOptimizer().optimize(text, "concise").optimized).toBe(expected);
});

test.each(["detailed", "chain_of_thought"])("%s says nothing of an answer's form where a schema does", (strategy) => {
  expect(new PromptOptimizer().optimize("Sort it.", strategy, { hasOutputSchema: true }).optimized).not.toMatch(
    /ANSWER|Format/,
  );
});

test.each([
  "Explain the tag \\{{history}} to the user.",
  'Show {{{{raw}}}}{{role "user"}} please go  \n\n\n{{{{/raw}}}} as it is.',
  "Go. {{!-- {{history}} --}} Stop.",
  "Go.{{#if a}} Now.{{/if}}",
])("nothing comes between the parts of %j", (text) => {
  for (const strategy of optimizer.availableStrategies()) expect(optimized(text, strategy)).toContain(text);
  expect(optimized(text, "chain_of_thought")).toMatch(/^Think.*result\.$/s);
});

test("an addition stays outside a block that makes turns", () => {
  const shots = "{{#each shots}}\n{{role who}}\n{{text}}\n{{/each}}";
  for (const text of [`Add.\n${shots}`, shots])
    expect(optimized(text, "chain_of_thought").split(/result\.\n+/)[1]).toBe(shots);
});

test("a template's language says what a tag is", () => {
  const text = "{% raw %}Please go{% endraw %} Please stay.";
  expect(optimized(text, "concise", { format: "jinja2" })).toBe("{% raw %}Please go{% endraw %} Stay.");
  expect(optimized("A {{history}} B", "chain_of_thought", { format: "none" })).toContain("A {{history}} B");
});

test("the tags of the result are those of the input", () => {
  const tags = [
    ...["{{a}}", "{{~a~}}", "{{history}}", '{{role "user"}}', "{{role who}}", "{{#if a}}", "{{/if}}", "{{> f}}"],
    ...[
      "\\{{history}}",
      '\\{{role "user"}}',
      "{{! please go }}",
      "{{!-- {{history}} --}}",
      '{{default a "}} please b"}}',
    ],
    ...["{{{{raw}}}}", "{{{{/raw}}}}", "#ECP-IF-ENV a\n", "#ECP-NOT-ENV\n"],
  ];
  const prose = ["Please ", "please ", "Be sure to ", "go. ", "\n", "\n\n\n", "  \n", "\\", "{", "}", '"', "`"];
  const tagsOf = (text) =>
    scanSource(text).tags.map(({ form, range, inside, textBefore }) => [
      form,
      inside,
      text.slice(range.start, range.end),
      form === "raw-close" && textBefore,
    ]);
  const parts = fc.array(fc.constantFrom(...tags, ...prose, ...prose), { minLength: 2, maxLength: 12 });
  const runs = 3000;
  let changed = 0;
  fc.assert(
    fc.property(parts, fc.constantFrom(...optimizer.availableStrategies()), (words, strategy) => {
      const text = words.join("");
      const result = optimized(text, strategy);
      expect(tagsOf(result)).toEqual(tagsOf(text));
      if (result !== text) changed++;
    }),
    { seed: 12, numRuns: runs },
  );
  expect(changed).toBeGreaterThan(runs * 0.7);
});
