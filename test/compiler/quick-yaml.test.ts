import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAllDocuments, stringify } from "yaml";
import { quickYaml } from "../../src/compiler/data/quick-yaml.js";

const runs = { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 4000) };

function expectAgreement(text) {
  const quick = quickYaml(text);
  if (!quick) return;
  const documents = [...parseAllDocuments(text, { merge: true, stringKeys: true, resolveKnownTags: false })];
  expect(documents.flatMap(({ errors, warnings }) => [...errors, ...warnings].map(({ message }) => message))).toEqual(
    [],
  );
  const present = (values) => values.flatMap((value, index) => (value == null ? [] : [[index, value]]));
  expect(present(quick)).toEqual(present(documents.map((document) => document.toJS())));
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

const word = fc.constantFrom(
  ...[
    "a",
    "b",
    "c d",
    "1",
    "1.10",
    "0x1F",
    "1_0",
    "1e3",
    "-",
    "~",
    "null",
    "True",
    "yes",
    "2026-01-31",
    "__proto__",
    "<<",
    "é",
  ],
  ...[
    "|",
    "|-",
    "|+",
    ">",
    ">-",
    "|2",
    "'a'",
    "'a''",
    '"a"',
    '"\\n\\/"',
    '"',
    "'",
    "\\",
    "{{a}}",
    "[a, b]",
    "{a: 1}",
    "{a}",
    "[",
    "]",
    "{",
    "}",
  ],
  ...[",", ":", ": ", " ", "#", " #", "&a ", "*a", "!", "? ", "@", "`", "%", "---", "..."],
);
const words = fc.array(word, { maxLength: 3 }).map((parts) => parts.join(""));
const line = fc
  .tuple(
    fc.constantFrom("", "", " ", "  ", "  ", "    "),
    fc.constantFrom("", "", "", "- "),
    fc.constantFrom("", "k: ", "l: ", "m: ", "n:"),
    fc.oneof(word, words),
  )
  .map((parts) => `${parts.join("")}\n`);

test("whatever the quick reader takes, the full parser reads alike", () => {
  fc.assert(
    fc.property(fc.array(line, { maxLength: 5 }), (lines) => expectAgreement(lines.join(""))),
    runs,
  );
});

test("and so with written documents that have one slip in them", () => {
  const text = fc
    .array(fc.oneof(word, fc.constantFrom("\n", "\n", "\n\n", "\n  ")), { maxLength: 6 })
    .map((parts) => parts.join(""));
  const key = fc.constantFrom("a", "b", "null", "x-*");
  const data = fc.dictionary(
    key,
    fc.oneof(text, fc.array(text, { maxLength: 2 }), fc.dictionary(key, text, { maxKeys: 2 })),
    { maxKeys: 3 },
  );
  const style = fc.record({
    blockQuote: fc.constantFrom("literal", "folded"),
    collectionStyle: fc.constantFrom("any", "any", "flow"),
  });
  fc.assert(
    fc.property(
      data,
      style,
      fc.nat(),
      fc.oneof(word, fc.constantFrom("", "", "\n", " ")),
      (value, options, at, slip) => {
        const written = stringify(value, options);
        const position = at % written.length;
        expectAgreement(written.slice(0, position) + slip + written.slice(position));
      },
    ),
    runs,
  );
});
