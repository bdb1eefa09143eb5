import { readFileSync } from "node:fs";
import { join } from "node:path";
import { diffLines } from "diff";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { FileRepository } from "../../src/compiler/index.js";
import { openPrompt } from "../../src/compiler/service.js";
import { tempProject } from "../support/project.js";

const MANIFEST = `# A licence.
kind:   PromptConfig
spec:
    task_type: 'reply'   # The name.
    description: >-
        Answers a customer,
        in few words.

    variables:
    - { name: zip, example: 02134 }
    # Who asks.
    -   name: who
        required: true
    parameters: {temperature: 0.50,  max_tokens: 10}
    allowed_tools: [ one,
                     two ]
    system_template: >
        Please answer {{who}}, who lives
        in {{zip}}. It is very important
        to be brief.

        Never guess.
# The end.
`;

const MARKDOWN = `---
description:   "Answers"   # Shown in lists.
variables:
- name: who
  description: a long text that
    goes on here
metadata: { team:   "support" }
---

Hello {{who}}.
`;

const JSON_FILE = `{
\t"kind": "PromptConfig",
\t"spec": {
\t\t"task_type": "reply", "system_template": "Caf\\u00e9.",
\t\t"parameters": { "temperature": 1.0 },
\t\t"allowed_tools": ["one", "two"]
\t}
}
`;

function edited(path, text, change) {
  const opened = openPrompt(path, text);
  const spec = structuredClone(opened.prompt.spec);
  change(spec);
  return opened.withSpec(spec);
}

const changedLines = (before, after) =>
  diffLines(before, after).flatMap(({ added, removed, value }) =>
    added || removed
      ? value
          .replace(/\n$/, "")
          .split("\n")
          .map((line) => (added ? "+" : "-") + line)
      : [],
  );

const addTest = (spec) => (spec.tests = [{ name: "first" }]);

test.each([
  ["a new field", "a.yaml", MANIFEST, addTest, ["+    tests:", "+      - name: first"]],
  [
    "a number in braces",
    "a.yaml",
    MANIFEST,
    (spec) => (spec.parameters.max_tokens = 20),
    ["-    parameters: {temperature: 0.50,  max_tokens: 10}", "+    parameters: {temperature: 0.50,  max_tokens: 20}"],
  ],
  [
    "a word of a folded text",
    "a.yaml",
    MANIFEST,
    (spec) => (spec.system_template = spec.system_template.replace("very ", "")),
    ["-        in {{zip}}. It is very important", "+        in {{zip}}. It is important"],
  ],
  [
    "a paragraph of a folded text",
    "a.yaml",
    MANIFEST,
    (spec) => (spec.system_template += "Sign off.\n"),
    ["+", "+        Sign off."],
  ],
  ["a field of an item", "a.yaml", MANIFEST, (spec) => (spec.variables[1].example = "Ada"), ["+        example: Ada"]],
  ["a removed item", "a.yaml", MANIFEST, (spec) => spec.variables.shift(), ["-    - { name: zip, example: 02134 }"]],
  [
    "a removed field",
    "a.yaml",
    MANIFEST,
    (spec) => delete spec.allowed_tools,
    ["-    allowed_tools: [ one,", "-                     two ]"],
  ],
  ["new front matter", "a.md", MARKDOWN, addTest, ["+tests:", "+- name: first"]],
  [
    "a quoted text",
    "a.md",
    MARKDOWN,
    (spec) => (spec.description = "Greets"),
    ['-description:   "Answers"   # Shown in lists.', '+description:   "Greets"   # Shown in lists.'],
  ],
  ["the body", "a.md", MARKDOWN, (spec) => (spec.system_template = "Hi {{who}}."), ["-Hello {{who}}.", "+Hi {{who}}."]],
  [
    "an item in JSON",
    "a.json",
    JSON_FILE,
    (spec) => spec.allowed_tools.push("three"),
    ['-\t\t"allowed_tools": ["one", "two"]', '+\t\t"allowed_tools": ["one", "two", "three"]'],
  ],
])("an edit changes only its own lines: %s", (_name, path, text, change, lines) => {
  expect(changedLines(text, edited(path, text, change))).toEqual(lines);
});

test("any text can be saved in any style, and the odd lines around it stay", () => {
  const texts = [
    "",
    "one",
    "a: b # c",
    "two\nlines\n",
    " lead",
    "tail \n\n",
    'it\'s "so"',
    "a\n\n  b\nc",
    "- x",
    "true",
  ];
  const around = (value) =>
    `kind:   PromptConfig\nspec:\n   system_template:   Hi\n   description: ${value}\n   version:    "1.0.0"\n`;
  for (const old of ["x # note", "'x\n     y'", '"x\n     y"', "x\n     y", "|\n     x\n     y", ">-\n     x\n     y"])
    for (const text of texts) {
      const saved = edited("a.yaml", around(old), (spec) => (spec.description = text));
      expect(parse(saved).spec.description, stringify({ old, text })).toBe(text);
      expect(saved, stringify({ old, text })).toMatch(
        /^kind: {3}PromptConfig\nspec:\n {3}system_template: {3}Hi\n.*\n {3}version: {4}"1.0.0"\n$/s,
      );
    }
});

const SHARING = `kind:   PromptConfig
spec:
    system_template:   &text Hi
    description: *text   # The same.
    metadata:
        base: &base
            team:   support
            tier: 1
        copy: *base
        more:
            <<: *base
            own:    true
        tags: &tags [a,   b]
        labels: *tags
`;

test.each([
  [
    "an alias",
    (spec) => (spec.description = "Greets"),
    ["-    description: *text   # The same.", "+    description: Greets   # The same."],
  ],
  [
    "an anchor",
    (spec) => (spec.system_template = "Hello"),
    [
      "-    system_template:   &text Hi",
      "-    description: *text   # The same.",
      "+    system_template:   &text Hello",
      "+    description: Hi   # The same.",
    ],
  ],
  [
    "a value behind an alias",
    ({ metadata }) => (metadata.copy = { ...metadata.copy, tier: 2 }),
    ["-        copy: *base", "+        copy:", "+            team: support", "+            tier: 2"],
  ],
  ["a merged value", ({ metadata }) => (metadata.more.tier = 2), ["+            tier: 2"]],
  [
    "a merged key that goes",
    ({ metadata }) => delete metadata.more.tier,
    ["-            <<: *base", "+            team: support"],
  ],
  [
    "an anchor that goes",
    ({ metadata }) => delete metadata.tags,
    [
      "-        tags: &tags [a,   b]",
      "-        labels: *tags",
      "+        labels:",
      "+            - a",
      "+            - b",
    ],
  ],
])("an edit writes out only the aliases that it must: %s", (_name, change, lines) => {
  expect(changedLines(SHARING, edited("a.yaml", SHARING, change)).sort()).toEqual(lines.sort());
});

const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["mixed line ends", (text) => text.replace(/(?<=[:"])\n/g, "\r\n")],
  ["no last line break", (text) => text.trimEnd()],
  ["UTF-16 LE", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16 BE", (text) => utf16(`\ufeff${text}`).swap16()],
])("a saved file keeps %s", (_name, form) => {
  for (const [file, text] of [
    ["prompts/reply.md", MARKDOWN],
    ["prompts/reply.yaml", MANIFEST],
  ]) {
    const root = tempProject({ [file]: form(text) });
    const repository = new FileRepository(root);
    const config = repository.loadPrompt("reply");
    config.spec.description = config.spec.description.replace("Answers", "Greets");
    repository.savePrompt(config);
    expect(readFileSync(join(root, file))).toEqual(Buffer.from(form(text.replace("Answers", "Greets"))));
  }
});
