import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAllDocuments, stringify } from "yaml";
import { quickYaml } from "../../src/compiler/data/quick-yaml.js";

const runs = { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 4000) };

/** Gives whether there was data to compare: the quick reader took the text, and found more than comments in it. */
function expectAgreement(text) {
  const quick = quickYaml(text);
  if (!quick) return false;
  const documents = [...parseAllDocuments(text, { merge: true, stringKeys: true, resolveKnownTags: false })];
  expect(documents.flatMap(({ errors, warnings }) => [...errors, ...warnings].map(({ message }) => message))).toEqual(
    [],
  );
  const present = (values) => values.flatMap((value, index) => (value == null ? [] : [{ index, value }]));
  expect(present(quick)).toEqual(present(documents.map((document) => document.toJS())));
  return present(quick).length > 0;
}

/** A reader that gave up on every text would agree on all of them, so the share that was compared is checked too. */
function expectAgreementOn(texts, leastShare) {
  let compared = 0;
  fc.assert(
    fc.property(texts, (text) => {
      if (expectAgreement(text)) compared++;
    }),
    runs,
  );
  expect(compared / runs.numRuns).toBeGreaterThan(leastShare);
}

test("everyday YAML takes the quick way", () => {
  const text =
    "---\n# note\na: |\n  x\n\n   {{y}}\nb:\n  - { c: 1.5, d: [e, 'f'] } # note\n  - g: \"h\\n\"\n    i:\nj: >-\n  k\n  l\n";
  expect(quickYaml(text)).toEqual([
    {
      a: "x\n\n {{y}}\n",
      b: [
        { c: 1.5, d: ["e", "f"] },
        { g: "h\n", i: null },
      ],
      j: "k l",
    },
  ]);
});

const everydayValue = fc.constantFrom(
  ...[
    "a",
    "b",
    "c d",
    "1",
    "-2",
    "1.10",
    "1_0",
    "~",
    "null",
    "True",
    "yes",
    "2026-01-31",
    "__proto__",
    "é",
    "a:b",
    "a#b",
  ],
  ...["'a'", "'a''b'", '"a"', '"\\n\\/"', "a {{b}}", "[a, b]", "[]", "{a: 1}", "{ a: [b, 'c'] }", "a # note"],
);
/** What YAML gives a special meaning, or what is broken. */
const oddValue = fc.constantFrom(
  ...[
    "0x1F",
    "1e3",
    "-",
    "<<",
    "|",
    "|-",
    "|+",
    ">",
    ">-",
    "|2",
    "'a''",
    '"',
    "'",
    "\\",
    "{{a}}",
    "{a}",
    "[",
    "]",
    "{",
    "}",
  ],
  ...[",", ":", ": ", " ", "#", " #", "&a ", "*a", "!", "? ", "@", "`", "%", "---", "..."],
);
const word = fc.oneof(everydayValue, oddValue);
const joined = (part, constraints) => fc.array(part, constraints).map((parts) => parts.join(""));
const mostly = (usual, unusual) => fc.oneof({ arbitrary: usual, weight: 9 }, { arbitrary: unusual, weight: 1 });
const indented = (lines, indent) => lines.map((line) => line && indent + line);

/** A value as `inline`, which follows its field or dash, and the lines `below` that. */
const oddKey = joined(word, { maxLength: 3 }).map((rest) => `q${rest}`);
const { collection } = fc.letrec((tie) => {
  const indent = fc.constantFrom(" ", "  ", "    ");
  const oneLine = fc.record({ inline: mostly(everydayValue, joined(word, { maxLength: 3 })), below: fc.constant([]) });
  const blockText = fc
    .tuple(
      fc.constantFrom("|", "|-", ">", ">-"),
      word,
      fc.array(mostly(word, fc.constant("")), { maxLength: 3 }),
      indent,
    )
    .map(([inline, first, rest, spaces]) => ({ inline, below: indented([first, ...rest], spaces) }));
  const nested = fc
    .tuple(tie("collection"), mostly(indent, fc.constant("")))
    .map(([lines, spaces]) => ({ inline: "", below: indented(lines, spaces) }));
  const value = fc.oneof({ maxDepth: 2 }, oneLine, oneLine, blockText, nested);
  const mapping = fc
    .dictionary(mostly(fc.constantFrom("k", "l", "null", "x-*", "$n", "o?", "p?(array, two words)"), oddKey), value, {
      minKeys: 1,
      maxKeys: 3,
    })
    .map((fields) => Object.entries(fields).flatMap(([key, { inline, below }]) => [`${key}: ${inline}`, ...below]));
  const item = fc.oneof(
    { maxDepth: 1 },
    fc.oneof(oneLine, blockText).map(({ inline, below }) => [`- ${inline}`, ...below]),
    mapping.map(([first, ...rest]) => [`- ${first}`, ...indented(rest, "  ")]),
  );
  const list = fc.array(item, { minLength: 1, maxLength: 2 }).map((items) => items.flat());
  return { collection: fc.oneof(mapping, list) };
});

const handWritten = fc
  .array(collection, { minLength: 1, maxLength: 2 })
  .map((documents) => documents.map((lines) => `${lines.join("\n")}\n`).join("---\n"));

const longText = joined(fc.oneof(word, fc.constantFrom("\n", "\n", "\n\n", "\n  ")), { maxLength: 6 });
const key = mostly(fc.constantFrom("a", "b", "x-*"), fc.constant("null"));
const text = fc.oneof(everydayValue, everydayValue, longText);
const printed = fc
  .tuple(
    fc.dictionary(key, fc.oneof(text, fc.array(text, { maxLength: 2 }), fc.dictionary(key, text, { maxKeys: 2 })), {
      minKeys: 1,
      maxKeys: 3,
    }),
    fc.record({
      blockQuote: fc.constantFrom("literal", "folded"),
      collectionStyle: mostly(fc.constant("any"), fc.constant("flow")),
    }),
  )
  .map(([value, style]) => stringify(value, style));

const withSlip = (texts) =>
  fc.tuple(texts, fc.nat(), fc.oneof(word, fc.constantFrom("\n", " "))).map(([written, at, slip]) => {
    const position = at % written.length;
    return written.slice(0, position) + slip + written.slice(position);
  });

const strayLine = fc
  .tuple(
    fc.constantFrom("", "", " ", "  ", "  ", "    "),
    fc.constantFrom("", "", "", "- "),
    mostly(fc.constantFrom("k: ", "l: ", "m: ", "o: ", "p: "), fc.constantFrom("", "n:")),
    mostly(everydayValue, joined(word, { maxLength: 3 })),
  )
  .map((parts) => `${parts.join("")}\n`);

test.each([
  ["documents in the forms that people write", handWritten, 0.7],
  ["such documents with one slip", withSlip(handWritten), 0.28],
  ["documents that a program printed", printed, 0.4],
  ["printed documents with one slip", withSlip(printed), 0.18],
  ["lines at any indentation", joined(strayLine, { minLength: 1, maxLength: 4 }), 0.22],
])("whatever the quick reader takes, the full parser reads alike: %s", (_name, texts, leastShare) => {
  expectAgreementOn(texts, leastShare);
});
