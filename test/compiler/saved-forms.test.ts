import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { codesOf, packOfFiles, tempProject } from "../support/project.js";

const CLEAN = {
  "prompts/café menu.yaml": `kind: PromptConfig
spec:
  version: "1.10"
  variables:
    - { name: size, required: true }
    - { name: code, required: true, default: "1.10" }
  tested_models:
    - { provider: p, model: m, date: "2026-01-31" }
  allowed_tools: [order]
  system_template: |
    Un café {{size}}.
    {{fragments.tone}}
`,
  "prompts/chat.md": '---\ndescription: Asks.\n---\nBe kind.\n\n{{role "user"}}\n{{q}}\n',
  "fragments/tone.md": "Warm.\nBrief.\n",
  "tools/order.json": '{\n  "name": "order",\n  "description": "Orders a crème."\n}\n',
};
const expected = packOfFiles(CLEAN);
const changed = (change) => Object.fromEntries(Object.entries(CLEAN).map(([file, text]) => change(file, text)));

describe("gives the same pack as the clean files", () => {
  test.each([
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["UTF-16 LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["no final line break", (text) => text.trimEnd()],
    ["values without quotes", (text) => text.replace(/"(1\.10|2026-01-31)"/g, "$1")],
    ["yes for true", (text) => text.replaceAll("true", "yes")],
    [
      "anchors and merge keys",
      (text) =>
        text
          .replace("{ name: size,", "&v { name: size,")
          .replace("{ name: code, required: true,", "{ <<: *v, name: code,"),
    ],
    [
      "empty documents and comments",
      (text) =>
        text.startsWith("kind") ? `# top\n---\n---\n${text.replace("spec:", "spec: # note")}# end\n---\n` : text,
    ],
    ["empty fields", (text) => text.replace("spec:\n", "spec:\n  description:\n  parameters: ~\n")],
  ])("%s", (_name, save) => expect(packOfFiles(changed((file, text) => [file, save(text)]))).toEqual(expected));

  test.each([
    ["upper-case extensions", (file) => file.replace(/\.\w+$/, (extension) => extension.toUpperCase())],
    ["names as macOS stores them", (file) => file.normalize("NFD")],
  ])("%s", (_name, rename) => expect(packOfFiles(changed((file, text) => [rename(file), text]))).toEqual(expected));
});

test("a legacy code page is refused in each kind of file, not garbled", () => {
  for (const file of ["p.yaml", "p.md", "t.json"]) {
    expect(codesOf(() => packOfFiles({ [file]: Buffer.from("café", "latin1") }))).toEqual(["file-encoding"]);
  }
});

test.each([
  ["description:\u00a0Asks.\nversion: 1.0.0", 2, 13],
  ["variables:\n  -\u00a0name: a\n    type: string", 3, 4],
])("a no-break space that breaks YAML is named at its place: %j", async (fields, line, column) => {
  const { diagnostics } = await compile({ cwd: tempProject({ "prompts/a.md": `---\n${fields}\n---\nHi\n` }) });
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining("no-break space"), line, column }]);
});
