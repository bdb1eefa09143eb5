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
