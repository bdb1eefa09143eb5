import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { tempProject, writeFiles } from "../support/project.js";
import { openEditor } from "./editor.js";
import { SHOP } from "./shop.js";

const EXAMPLE = join(import.meta.dirname, "../../fixtures/support");
const exampleFiles = readdirSync(EXAMPLE, { recursive: true }).filter((file) => statSync(join(EXAMPLE, file)).isFile());

const FILES = {
  ...Object.fromEntries(exampleFiles.map((file) => [file, readFileSync(join(EXAMPLE, file), "utf8")])),
  "prompts/shop.md": SHOP["prompts/triage.md"],
  "prompts/windows.yaml": SHOP["prompts/reply.yaml"].replace("reply", "windows"),
  "prompts/dot.prompt": '---\ninput:\n  schema:\n    who?: string\n---\n{{role "user"}}Hi {{who}}.\n',
  "prompts/chat.prompty":
    "---\nname: chat\ninputs:\n  who:\n    type: string\n---\nuser:\n{% if who %}{{who}}{% endif %}\n",
  "promptpack.config.json": '{ "id": "random", "env": "prod" }',
};
const SOURCES = Object.keys(FILES).filter((file) => /^(?:prompts|fragments|tools)\//.test(file));

const PIECES = [
  ...["{{", "}}", "{{> ", "{{#if ", "{{/if}}", "{{#each a as |b|}}", "{{else}}", "{{{{raw}}}}", "{{!", "{{x.y}}", "("],
  ...[
    "\n",
    "\r\n",
    "---\n",
    "- ",
    ": ",
    "[",
    "{",
    '"',
    "'",
    "|",
    "&a ",
    "*a",
    "#",
    "\t",
    "  ",
    "\\",
    "😀",
    "é",
    "x",
    "",
  ],
  "\n#ECP-IF-ENV dev\n",
];
const AT_CURSOR = ["completion", "hover", "definition", "references", "codeAction", "promptpack/preview"];
const OF_FILE = ["documentSymbol", "foldingRange", "inlayHint", "textDocument/semanticTokens/full"];
const REFUSED = -32803;

const edit = fc.record({
  share: fc.integer({ min: 0, max: 1000 }),
  removed: fc.oneof(fc.constant(0), fc.nat(12)),
  inserted: fc.constantFrom(...PIECES),
});
const session = fc.record({ file: fc.constantFrom(...SOURCES), edits: fc.array(edit, { minLength: 1, maxLength: 3 }) });

/** No editor puts its cursor inside a surrogate pair or a CRLF. */
const cursorNear = (text, offset) =>
  /^(?:\r\n|[\ud800-\udbff])/.test(text.slice(Math.max(0, offset - 1))) ? offset + 1 : Math.min(offset, text.length);

test("after random edits, no request fails and the diagnostics are those of a fresh check", async () => {
  const editor = await openEditor(FILES);
  const saved = tempProject(FILES);
  let faultyRuns = 0;

  const property = fc.asyncProperty(session, async ({ file, edits }) => {
    await editor.type(file, FILES[file]);
    let cursor = 0;
    for (const { share, removed, inserted } of edits) {
      const text = editor.textOf(file);
      const start = cursorNear(text, Math.round((text.length * share) / 1000));
      await editor.splice(file, start, cursorNear(text, start + removed), inserted);
      cursor = start + inserted.length;
    }
    const position = editor.documentOf(file).positionAt(cursor);
    const params = { position, range: { start: { line: 0, character: 0 }, end: position }, context: {} };
    for (const method of [...AT_CURSOR, ...OF_FILE]) await editor.ask(method, file, undefined, params);
    await editor
      .ask("rename", file, undefined, { position, newName: "renamed" })
      .catch(({ code, message }) => expect(code, message).toBe(REFUSED));

    writeFiles(saved, { [file]: editor.textOf(file) });
    const { diagnostics } = await compile({ cwd: saved });
    const checked = diagnostics.map(({ file = "promptpack.config.json", line = 1, column = 1, length = 0, ...rest }) =>
      [file, line, column, column + length, rest.severity, rest.code, `${rest.message}\n${rest.hint}`].join(),
    );
    const shown = Object.entries(await editor.diagnostics()).flatMap(([name, found]) =>
      found.map(({ range: { start, end }, severity, code, message }) => {
        const level = severity === 1 ? "error" : "warning";
        return [name, start.line + 1, start.character + 1, end.character + 1, level, code, message].join();
      }),
    );
    expect(shown.sort()).toEqual(checked.sort());
    if (diagnostics.some((each) => each.file === file && each.severity === "error")) faultyRuns++;

    // A broken file stays open now and then, so that faults in several files meet.
    if (edits.length === 3) return;
    writeFiles(saved, { [file]: FILES[file] });
    await editor.close(file);
  });
  await fc.assert(property, { seed: 16384, numRuns: 35, endOnFailure: true });
  expect(faultyRuns).toBeGreaterThan(10);
});
