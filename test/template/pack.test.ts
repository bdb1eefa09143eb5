import fc from "fast-check";
import { expect, test } from "vitest";
import { HELPERS } from "../../src/template/helpers/index.js";
import { parsePack } from "../../src/template/pack/parse.js";
import { printPack } from "../../src/template/pack/print.js";
import { runs } from "../support/properties.js";

const awkward = ["{{", "}}", "{", "}", '"', '""', "\\", "a", "#if a", "/if", "else", " as |x|", "(", "=", "."];
const blanks = [" ", "\t", "\n", "\n", "\r\n", "\r"];
const text = fc.string({ unit: fc.constantFrom(...awkward, ...blanks, ...blanks), maxLength: 5 });

const keywords = ["this", "else", "true", "null", "if", "as", "role", "cache", "media", "lookup", "root"];
const key = fc.constantFrom(
  "a",
  "it",
  "größe",
  "a-b",
  "0",
  "2fa",
  "-1",
  "a b",
  "a.b",
  "a=",
  "(",
  " as |x|",
  ...keywords,
);
const keys = (minLength) => fc.array(key, { minLength, maxLength: 2 });
const path = (names, fields = {}) => ({
  kind: "path",
  isData: false,
  up: 0,
  isScoped: false,
  segments: names.map((name) => ({ text: name })),
  ...fields,
});

/** Only paths that mean something inside the blocks that `scopes` names. */
function pathIn(scopes) {
  const loops = scopes.filter((name) => name === "each").length;
  const loopField = () =>
    fc
      .tuple(fc.constantFrom("index", "key", "first", "last"), fc.nat(loops - 1))
      .map(([field, up]) => path([field], { isData: true, up }));
  return fc.oneof(
    keys(1).map(path),
    keys(0).map((names) => path(["root", ...names], { isData: true })),
    fc.tuple(keys(0), fc.nat(scopes.length)).map(([names, up]) => path(names, { isScoped: true, up })),
    ...(loops > 0 ? [loopField()] : []),
  );
}

const literal = fc
  .oneof(text, fc.constantFrom(0, -2.5, 1e21, 1e-7, true, false, null))
  .map((value) => ({ kind: "literal", value }));
const call = (argument) =>
  fc.record({
    kind: fc.constant("call"),
    helper: fc.constantFrom(...Object.keys(HELPERS)),
    args: fc.array(argument, { minLength: 1, maxLength: 3 }),
  });

function treeIn(scopes, depth) {
  const simple = fc.oneof(pathIn(scopes), literal);
  const operand = fc.oneof(simple, call(simple));
  const node = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
  const leaves = [
    { arbitrary: node("text", { text }), weight: 6 },
    // The linker turns a printed literal into text.
    { arbitrary: node("value", { expression: fc.oneof(pathIn(scopes), call(operand)) }), weight: 3 },
    node("role", { role: operand }),
    node("media", { url: operand, contentType: fc.option(operand, { nil: undefined }) }),
    node("cache"),
  ];
  if (depth === 0) return fc.array(fc.oneof(...leaves), { maxLength: 3 });
  const body = treeIn(scopes, depth - 1);
  const branch = (name, names, inside) =>
    fc.record({
      name: fc.constant(name),
      subject: operand,
      parameters: fc.nat(names.length).map((count) => names.slice(0, count).map((word) => ({ text: word }))),
      body: inside,
    });
  const branches = fc.oneof(
    branch("if", [], body),
    branch("unless", [], body),
    branch("each", ["it", "größe"], treeIn([...scopes, "each"], depth - 1)),
    branch("with", ["it"], treeIn([...scopes, "with"], depth - 1)),
  );
  const block = node("block", {
    branches: fc.array(branches, { minLength: 1, maxLength: 2 }),
    otherwise: fc.option(body, { nil: undefined, freq: 2 }),
    isStandalone: fc.boolean(),
  });
  return fc.array(fc.oneof(...leaves, { arbitrary: block, weight: 6 }), { maxLength: 4 });
}

/** Neighbouring texts are one text, and layout and spellings are no part of what a tree means. */
function meaningOf(nodes) {
  return JSON.parse(JSON.stringify(nodes), (name, value) => {
    if (name === "spelling" || name === "isStandalone") return undefined;
    if (!Array.isArray(value)) return value;
    const joined = [];
    for (const item of value) {
      if (item.kind === "text" && joined.at(-1)?.kind === "text") joined.at(-1).text += item.text;
      else if (item.kind !== "text" || item.text !== "") joined.push(item);
    }
    return joined;
  });
}

test("a printed tree is parsed back to the same tree", () => {
  fc.assert(
    fc.property(treeIn([], 2), (tree) => {
      const printed = printPack(tree);
      expect(meaningOf(parsePack(printed, "promptpack")), printed).toEqual(meaningOf(tree));
    }),
    runs(1000),
  );
});

test.each(["{{@index}}", "{{../a}}", "{{shout a}}", "{{#if a}}", "{{/if}}", "{{else}}", "{{a b=c}}", '{{cache "x"}}'])(
  "%s is an error in our own pack, and text in another compiler's",
  (tag) => {
    expect(() => parsePack(`a ${tag} b`, "promptpack")).toThrow(tag);
    expect(parsePack(`a ${tag} b`, "other")).toEqual([{ kind: "text", text: `a ${tag} b` }]);
  },
);

test.each(['{{role "user"}}', "{{media url=a}}", '{{cache "above"}}'])("%s is text in another compiler's pack", (tag) =>
  expect(parsePack(tag, "other")).toEqual([{ kind: "text", text: tag }]),
);
