import { expect, test } from "vitest";
import { openEditor } from "./editor.js";
import { SHOP } from "./shop.js";

const TRIAGE = "prompts/triage.md";

test("completion offers what fits, in an unfinished tag of an unsaved buffer", async () => {
  const editor = await openEditor(SHOP);
  const complete = async (typed) => {
    await editor.type(TRIAGE, `${SHOP[TRIAGE]}😀 ${typed}`);
    return editor.ask("completion", TRIAGE, `\n😀 ${typed}‸`);
  };
  const labels = async (typed) => (await complete(typed)).map(({ label }) => label);
  expect(await labels("{{")).toEqual(expect.arrayContaining(["company", "plan", "order", "upper"]));
  expect(await labels("{{order.")).toEqual(["total"]);
  expect(await labels('{{#if (eq plan "')).toEqual(["free", "team"]);
  expect(await labels("Prose")).toEqual([]);
  const [{ textEdit }] = await complete("{{> to");
  expect([editor.documentOf(TRIAGE).getText(textEdit.range), textEdit.newText]).toEqual(["to", "tone}}"]);
  expect((await complete("{{#"))[0]).toMatchObject({ insertTextFormat: 2, textEdit: { newText: "if $1}}$0{{/if}}" } });
});

test("hover explains a variable, a field, a fragment, a tool and a helper", async () => {
  const editor = await openEditor(SHOP);
  const hover = async (around) => (await editor.ask("hover", TRIAGE, around))?.contents.value;
  expect(await hover("eq pl‸an")).toBe(
    '```text\nvariable plan: string\n```\n\nDefault: "free"\n\nOne of "free", "team".',
  );
  expect(await hover("{{com‸pany")).toContain("The name that customers know.\n\nRequired.");
  expect(await hover("order.to‸tal")).toMatch(/total: number[\s\S]*In cents/);
  expect(await hover("> to‸ne")).toContain("```handlebars\nSpeak as {{company}} does.\n```");
  expect(await hover("[look‸up")).toContain("Finds an order.");
  expect(await hover("up‸per")).toContain("helper");
  expect(await hover("You wo‸rk")).toBeUndefined();
});

test("definition and references cross files, YAML strings, tests and environments", async () => {
  const editor = await openEditor(SHOP);
  const find = async (method, file, around) =>
    editor.spelled(await editor.ask(method, file, around, { context: { includeDeclaration: false } }));
  expect(await find("definition", "prompts/reply.yaml", "> to‸ne")).toEqual(["fragments/tone.md:1 "]);
  expect(await find("definition", TRIAGE, "[look‸up")).toEqual(["tools/lookup.yaml:1 lookup_order"]);
  expect(await find("definition", "fragments/tone.md", "com‸pany")).toEqual([
    "prompts/reply.yaml:7 company",
    "prompts/triage.md:4 company",
  ]);
  expect(await find("references", TRIAGE, "name: com‸pany")).toEqual([
    "fragments/tone.md:1 company",
    "prompts/triage.md:17 company",
    "prompts/triage.md:20 company",
    "prompts/triage.md:26 company",
  ]);
});

test.each([
  ["greet.prompt", "---\ninput:\n  schema:\n    who: string\n---\nHello {{who}}.", 4],
  ["greet.prompt", "---\ninput:\n  schema:\n    who?: string, the guest\n---\nHello {{who}}.", 4],
  ["greet.prompty", "---\nname: greet\ninputs:\n  who:\n    type: string\n---\nsystem:\nHello {{who}}.", 4],
  ["greet.jinja", "---\nvariables:\n  - name: who\n---\nHello {{who}}.", 3],
])("another tool's file gets definitions and diagnostics: %s", async (name, text, line) => {
  const file = `prompts/${name}`;
  const editor = await openEditor({ [file]: text });
  expect(editor.spelled(await editor.ask("definition", file, "{{w‸ho"))).toEqual([`${file}:${line} who`]);
  await editor.type(file, `${text} {{who`);
  expect(Object.keys(await editor.faults())).toEqual([file]);
});

test.each([
  ["prompts/p.md", "---\ndescription: x\ntemp‸\n---\nHi", "template_format: ", "description: "],
  ["prompts/p.md", "---\r\nparameters:\r\n  ‸\r\n---\r\nHi", "temperature: ", "variables: "],
  ["prompts/p.md", "---\nvariables:\n  - name: a\n    ‸\n---\nHi", "required: ", "name: "],
  ["prompts/p.md", "---\nvariables:\n  - { name: a, type: ‸ }\n---\nHi", "number", "name: "],
  ["prompts/p.md", "---\nvariables:\n  - name: a\n    required: ‸\n---\nHi", "false", "name: "],
  ["prompts/p.md", "---\nmodel_overrides:\n  o3:\n    sys‸\n---\nHi", "system_template_suffix: ", "tests: "],
  ["prompts/p.md", "---\nallowed_tools: [‸]\n---\nHi", "lookup_order", "tests: "],
  ["fragments/f.md", "---\n‸\n---\nHi", "fragment_type: ", "variables: "],
  ["prompts/p.yaml", "kind: ‸", "Tool", "spec: "],
  ["prompts/p.yaml", "‸", "kind: ", "Tool"],
  ["prompts/p.yaml", "kind: Tool\n‸", "spec: ", "input_schema: "],
  ["prompts/p.yaml", "kind: PromptConfig\nspec:\n  messages:\n    - role: ‸", "assistant", "role: "],
  ["prompts/p.json", '{ "kind": "Fragment", "spec": { "con‸" } }', "content", "variables"],
])("completion of keys and values: %s %j", async (file, text, offered, absent) => {
  const editor = await openEditor(SHOP);
  await editor.type(file, text.replace("‸", ""));
  const inserts = (await editor.ask("completion", file, text)).map(({ textEdit }) => textEdit.newText);
  expect(inserts).toContain(offered);
  expect(inserts).not.toContain(absent);
});

test("keys have docs, and a template's prose has no keys", async () => {
  const editor = await openEditor(SHOP);
  expect((await editor.ask("hover", TRIAGE, "allowed_‸tools")).contents.value).toContain("that the model may call");
  expect((await editor.ask("hover", "prompts/reply.yaml", "task_‸type")).contents.value).toContain(
    "callers load it by",
  );
  await editor.type("prompts/p.yaml", "kind: PromptConfig\nspec:\n  system_template: |\n    One\n    de");
  expect(await editor.ask("completion", "prompts/p.yaml", "  de‸")).toEqual([]);
});

test("symbols, folds and semantic tokens", async () => {
  const editor = await openEditor(SHOP);
  const [prompt] = await editor.ask("documentSymbol", TRIAGE);
  expect([prompt.name, ...prompt.children.map(({ name, detail }) => `${name}: ${detail}`)]).toEqual([
    "triage",
    "company: string",
    "plan: string",
    "order: object",
  ]);
  const found = await editor.client.sendRequest("workspace/symbol", { query: "lkp" });
  expect(editor.spelled(found.map(({ location }) => location))).toEqual(["tools/lookup.yaml:1 lookup_order"]);

  const folds = (await editor.ask("foldingRange", TRIAGE)).map(({ startLine, endLine }) => `${startLine}-${endLine}`);
  expect(folds).toEqual(expect.arrayContaining(["0-17", "2-13", "21-22", "24-25"]));

  await editor.type("prompts/p.md", "😀 {{upper a.b}}\r\n{{! one\r\ntwo }}");
  const { data } = await editor.ask("textDocument/semanticTokens/full", "prompts/p.md");
  const { tokenTypes } = editor.capabilities.semanticTokensProvider.legend;
  const tokens = Array.from({ length: data.length / 5 }, (_, index) => data.slice(index * 5, index * 5 + 4));
  expect(tokens.map(([lines, units, length, type]) => `${lines} ${units} ${length} ${tokenTypes[type]}`)).toEqual([
    "0 3 2 macro",
    "0 2 5 function",
    "0 5 1 macro",
    "0 1 2 variable",
    "0 2 1 property",
    "0 1 2 macro",
    "1 0 7 comment",
    "1 0 6 comment",
  ]);
});

test("the preview and the token count follow unsaved fragments", async () => {
  const editor = await openEditor({ ...SHOP, "prompts/p.md": "One two {{> tone}}", "prompts/broken.md": "{{#if" });
  await editor.type("fragments/tone.md", "three four");
  expect(await editor.ask("inlayHint", "prompts/p.md")).toMatchObject([
    { label: "4 tokens", position: { line: 0, character: 18 } },
  ]);
  expect(await editor.ask("promptpack/preview", TRIAGE)).toEqual({
    name: "triage",
    messages: [{ role: "system", text: expect.stringMatching(/^😀 You work at Acme.\nthree four\s*$/) }],
  });
  expect((await editor.ask("promptpack/preview", "prompts/broken.md")).failure).toContain("tag-unclosed");
});
