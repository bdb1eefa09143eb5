import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readValues } from "../../src/cli/values.js";
import { compile, FileRepository, validate } from "../../src/compiler/index.js";
import { outcomeOf } from "../support/in-process.js";
import { open, packOf, tempProject } from "../support/project.js";

async function built(source, { file = "p.md", ...options } = {}) {
  const { pack, diagnostics } = await compile({ cwd: tempProject({ [`prompts/${file}`]: source }), ...options });
  if (pack) expect(validate(pack)).toEqual([]);
  const [name] = pack ? open(pack).listTaskTypes() : [];
  return {
    name,
    diagnostics,
    codes: diagnostics.map(({ code }) => code),
    prompt: pack && Object.values(pack.prompts)[0],
    metadata: pack?.metadata["x-promptpack"].prompts?.[name]?.metadata,
    text: () => open(pack).load(name).systemPrompt,
  };
}

describe("comments above front matter", () => {
  const rest = "---\nparameters: { temperature: 0.2 }\n---\nHello.\n";
  test.each([
    "# Copyright 2026 Acme\n#\n# All of it.\n\n",
    "<!-- SPDX-License-Identifier: MIT -->\n",
    "<!--\nA licence\n---\nof many lines\n-->\n\n",
    "# yaml-language-server: $schema=x.json\n",
    "{{!-- A note --}}\n",
    "/* A note */\n// Another\n",
  ])("%j", async (comment) => {
    const { prompt, codes } = await built(comment + rest);
    expect([prompt.system_template, prompt.parameters, codes]).toEqual(["Hello.", { temperature: 0.2 }, []]);
  });

  test.each([
    "# Rules\n---\nBe kind.\n---\nThanks.",
    "# Example\n\n---\nname: Bob\n---\nThanks.",
    "<!-- x -->\n---\nBe kind.",
  ])("%j has rules, and no front matter", async (source) => expect((await built(source)).text()).toBe(source));

  test("faults keep their lines", async () =>
    expect((await built("<!-- MIT -->\n---\ndescription: []\n---\nHi")).diagnostics).toMatchObject([{ line: 3 }]));

  test("a save keeps the licence and another tool's fields", () => {
    const head = "# Copyright Acme\n---\nlicense: MIT\n---\n";
    const root = tempProject({ "prompts/p.md": `${head}Hi\n` });
    const repository = new FileRepository(root);
    const config = repository.loadPrompt("p");
    repository.savePrompt({ ...config, spec: { ...config.spec, system_template: "Bye" } });
    expect(readFileSync(join(root, "prompts/p.md"), "utf8")).toBe(`${head}Bye\n`);
  });
});

describe("fields that we lack", () => {
  test("are kept as metadata, with a warning each", async () => {
    const { metadata, codes } = await built(
      "---\nlicense: MIT\nallowed-tools: Bash\nlanguage: [en]\nmetadata: { a: 1 }\n---\nHi",
    );
    expect(metadata).toEqual({
      a: 1,
      license: "MIT",
      "allowed-tools": "Bash",
      front_matter: { language: ["en"] },
    });
    expect(codes).toEqual(Array(3).fill("field-foreign"));
  });

  test.each(["varaibles: []", "descripton: x", "allowedTools: [a]", "test: []", "temperature: 1", "varient: x"])(
    "%s stays an error",
    async (field) => expect((await built(`---\n${field}\n---\nHi`)).codes).toEqual(["field-unknown"]),
  );

  test("what Kubernetes adds to a manifest changes nothing", async () => {
    const manifest = (more) => `kind: PromptConfig\nspec: { system_template: Hi }\nmetadata:\n  name: p\n${more}`;
    const cwd = (more) => tempProject({ "prompts/p.yaml": manifest(more) });
    const added = "  creationTimestamp: null\n  uid: a-b\n  resourceVersion: '7'\n  generation: 2\nstatus: {}\n";
    expect(await compile({ cwd: cwd(added) })).toEqual(await compile({ cwd: cwd("") }));
  });
});

describe("braces in code", () => {
  const dollar = (inside) => `$\{{${inside}}}`;
  test.each([
    [`Use ${dollar(" secrets.TOKEN ")}.`, "variable-in-code"],
    ["```vue\n<p>{{message}}</p>\n```", "variable-in-code"],
    ["```jsx\n<A style={{ color }} />\n```", "variable-in-code"],
    ['```jsx\n<A style={{ color: "red" }} />\n```', "helper-unknown"],
    [`if: ${dollar(" a == 'b' ")}`, "tag-invalid"],
  ])("%j is offered a raw block", async (source, code) =>
    expect((await built(source)).diagnostics).toMatchObject([{ code, hint: expect.stringContaining("{{{{raw}}}}") }]),
  );

  test.each([
    `It costs ${dollar("price")}.`,
    "```js\n{{code}}\n```",
    "```\n{{ code }}\n```",
    "---\nvariables: [{ name: code }]\n---\n```yaml\n{{ code }}\n```",
    `{{{{raw}}}}${dollar(" secrets.TOKEN ")}{{{{/raw}}}}`,
  ])("%j draws no warning", async (source) => expect((await built(source)).codes).toEqual([]));
});

test("any tag in a skill draws a warning", async () =>
  expect((await built("Write {{KEY}}.", { file: "x/SKILL.md" })).codes).toEqual(["variable-in-code"]));

describe("the format text", () => {
  const asText = (source, file) => built(source, { file, from: "text", strict: true });
  const body = '{{a}} {{#if}} \\{{b}} {{> c}} {{role "user"}}\n#ECP-IF-ENV x\n{% if d %} {e}';

  test("has no tags, and keeps all front matter as metadata", async () => {
    const { name, prompt, metadata, text } = await asText(
      `---\nname: pdf\ndescription: PDFs.\nvariables: 3\ntags: a, b\n---\n\n${body}\n`,
    );
    expect([name, prompt.description, text()]).toEqual(["pdf", "PDFs.", body]);
    expect(metadata).toEqual({
      name: "pdf",
      description: "PDFs.",
      variables: 3,
      front_matter: { tags: "a, b" },
    });
  });

  test("a skill without a name has its folder's", async () =>
    expect((await asText("Hi", "pdf/SKILL.md")).name).toBe("pdf"));

  test("takes the front matter that editors take", async () => {
    const { metadata, text } = await asText(
      "---\ndescription: Use it: now\nglobs: *.ts\nhint: [a] [b]\ntools:\n  - x\n---\nHi",
      "p.mdc",
    );
    expect([metadata, text()]).toEqual([
      { description: "Use it: now", globs: "*.ts", hint: "[a] [b]", tools: ["x"] },
      "Hi",
    ]);
  });

  test.each(["---\nBe kind.\n---\nThanks.", "---\nBe kind."])("%j is all text", async (source) =>
    expect((await asText(source)).text()).toBe(source),
  );

  test("front matter that is never closed is an error", async () =>
    expect((await asText("---\nname: a\nHi")).codes).toEqual(["front-matter-unclosed"]));
});

describe("a file of values", () => {
  const pack = packOf({
    variables: [{ name: "country", default: "de" }],
    system_template: "{{#if vip}}VIP{{/if}} {{note}} {{country}} {{#if user.admin}}!{{/if}}",
  });
  const warningsFor = async (yaml) => {
    const vars = [join(tempProject({ "v.yaml": yaml }), "v.yaml")];
    return (await outcomeOf(() => readValues({ vars }, pack, "p"))).stderr;
  };
  test.each([
    ["vip: no", 'v.yaml:1: "vip" is the text "no", which counts as true'],
    ["user:\n  admin: Off", 'v.yaml:2: "user.admin" is the text "Off"'],
    ["note: Order #5 is late", '"note" is only "Order", because YAML reads "#5 is late" as a comment'],
    ["note: #fff", '"note" is empty'],
  ])("%j draws a warning", async (yaml, warning) => expect(await warningsFor(yaml)).toContain(warning));

  test.each(['vip: "no"', "country: no", "vip: false # not yet", "note: 'Order #5'", "note: |\n  Order #5\n"])(
    "%j draws none",
    async (yaml) => expect(await warningsFor(yaml)).toBe(""),
  );
});
