import { expect, test } from "vitest";
import { OutputPolicy, OutputProcessor, runValidators } from "../../src/engine/index.js";

test("mergedWith extends lists, replaces the rest, and changes neither side", () => {
  const base = new OutputPolicy({ strip_prefixes: ["a"], max_length: 9, collapse_whitespace: true });
  const merged = base.mergedWith(new OutputPolicy({ strip_prefixes: ["b"], max_length: 0 }));
  expect(merged).toMatchObject({ strip_prefixes: ["a", "b"], max_length: 0, collapse_whitespace: true });
  expect(base.strip_prefixes).toEqual(["a"]);
});

test("a cut leaves room for the suffix, and keeps characters whole", () => {
  expect(new OutputProcessor({ max_length: 3, append_suffix: "…" }).clean("🍎🍐🍊🍋")).toBe("🍎🍐…");
});

test.each([
  [{ max_len: 1 }, /no field "max_len"/],
  [{ strip_prefixes: "a" }, /list of strings/],
  [{ strip_patterns: ["a++"] }, /possessive/],
  [{ strip_patterns: ["(a)(?(1)b)"] }, /conditional/],
  [{ strip_patterns: ["[[:alpha:]]"] }, /POSIX/],
  [{ strip_patterns: ["\\q"] }, /escape \\q/],
  [{ strip_patterns: ["a\\"] }, /ends too early/],
])("%j is refused", (spec, message) => expect(() => new OutputPolicy(spec)).toThrow(message));

test.each([
  ["(?i)ÄRGER", "ärger", "arger"],
  ["(?i:[a-c]x)Y", "BXY", "BXy"],
  ["(?i)a(?-i:b)", "Ab", "AB"],
  ["(?s:a.)b.", "a\nbc", "a\nb\n"],
  ["(?x) a \\  b # why", "a b", "ab"],
  ["^a{,2}$", "aa\n", "aaa"],
  ["(?m)^b$", "a\nb\nc", "a\rb"],
  ["\\Aa\\Z", "a", "a\n"],
  ["(?P<x>.)(?P=x)(?<y>.)\\k<y>", "aabb", "aabc"],
  ["\\bü\\d\\b", "ü٣", "füü٣"],
  ["^[^\\W\\d]+$", "Öl", "Ö1"],
  ["^[\\W1]+$", "1 !", "é"],
  ["[]\\w-]{x}\\#", "]{x}#", "!{x}#"],
  ["\\x41\\u00e9\\U0001F600\\p{Lu}", "Aé😀B", "Aé😀b"],
])("%s reads as in Python", (pattern, matching, other) => {
  const processor = new OutputProcessor({ require_patterns: [pattern] });
  expect([matching, other].map((text) => processor.validate(text).ok)).toEqual([true, false]);
});

test.each([
  ["banned_words", { words: ["c++", "für"] }, "dafür", "Use C++."],
  ["banned_words", { words: ["保证"] }, "好的", "我保证退款"],
  ["banned_words", { words: ["Bad"], case_sensitive: true }, "bad", "Bad"],
  ["content_excludes", { patterns: ["cat"] }, "dog", "concatenate"],
  ["max_length", { max_characters: 2, max_tokens: 0 }, "😀😀", "abc"],
  ["length", { max_tokens: 1 }, "abcd", "abcde"],
  ["min_length", { min: 2 }, "ab", "a"],
  ["max_sentences", { max: 2 }, "It is 3.5 m... Fine!", "A. B? C"],
  ["regex", { pattern: "(?i)iban", expect_match: false }, "hi", "IBAN"],
  ["contains", { patterns: ["a", "b"] }, "A B", "a"],
  ["required_fields", { fields: ["a.b"] }, '{"a":{"b":null}}', '{"x":"a.b"}'],
  ["field_presence", { required_fields: ["name"] }, "Name: x", "x"],
  ["is_valid_json", {}, "null", "{"],
  ["json_schema", { schema: { required: ["constructor"] } }, '{"constructor":1}', "{}"],
  ["json_schema", { schema: { enum: [{ a: [1] }] } }, '{"a":[1]}', '{"a":[2]}'],
])("the validator %s with %j", async (type, params, good, bad) => {
  const validators = [{ type, params, enabled: true }];
  expect(await runValidators(validators, good)).toEqual([{ type, ok: true, rejects: false }]);
  expect(await runValidators(validators, bad)).toEqual([
    { type, ok: false, rejects: true, reason: expect.any(String) },
  ]);
});

test("a validator that cannot run rejects, and a disabled one is skipped", async () => {
  const validators = ["regex", "constructor", "mute"].map((type) => ({ type, enabled: true }));
  const verdicts = await runValidators([...validators, { type: "off", enabled: false }], "", {
    handlers: { mute() {} },
  });
  expect(verdicts).toMatchObject(validators.map(({ type }) => ({ type, rejects: true, unusable: true })));
  expect(verdicts[0].reason).toBe("regex cannot run: needs the parameter pattern");
});
