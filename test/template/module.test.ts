import fc from "fast-check";
import { expect, test } from "vitest";
import { Registry } from "../../src/runtime/index.js";
import { packOf } from "../runtime/packs.js";
import { generatedFunction, outcomeOf } from "../support/generated.js";
import { runs } from "../support/properties.js";

function expectAlike(pack, vars, model = undefined) {
  const expected = outcomeOf(() => new Registry(pack, { strict: true }).loadWithVars("p", vars, model));
  expect(expected.code).not.toBe("pack-invalid");
  expect(outcomeOf(() => generatedFunction(pack, "p")(vars, model))).toEqual(expected);
}

const CODE = ["`", "$", "{ ", "\\", '"', "'", "*/", "\r", "\n", " ", "\u2028", "\0", "\ud800", "\u{e0001}", "u"];
const WORDS = ["</script>", "process.env.X", "__proto__", "constructor", "state", "pp", "key", "class", "values", "é"];
const hostile = fc.string({ unit: fc.constantFrom(...CODE, ...WORDS), minLength: 1, maxLength: 4 });

test("any text stays text, in a template, a name, a default, a rule or a setting", () => {
  const property = fc.property(hostile, hostile, fc.boolean(), (text, name, isGiven) => {
    const tag = /["\\{]/.test(name) ? "" : `{{[${name}]}}`;
    const prompt = {
      variables: [{ name, type: "string", default: text, validation: { enum: [text] } }],
      parameters: { [name]: text },
      model_overrides: { [name]: { system_template_suffix: text } },
    };
    const messages = [{ role: "system", name, metadata: { [name]: text } }];
    const pack = packOf(`${text}${tag}$${text}`, { prompt, extension: { messages } });
    for (const model of [undefined, name]) expectAlike(pack, isGiven ? { [name]: text } : {}, model);
  });
  fc.assert(property, runs(300));
});

const path = fc.constantFrom("a", "b", "a.x", "a.x.y", "b.x", "x", "this", "@root.a", "@root.b.x");
const operand = fc.oneof(path, fc.constantFrom('"x"', "1", "null"));
const call = fc
  .tuple(fc.constantFrom("eq", "and", "default", "lookup", "join", "add", "includes", "json"), path, operand)
  .map((words) => words.join(" "));
const subject = fc.oneof(
  path,
  call.map((text) => `(${text})`),
);
const leaf = fc.oneof(
  fc.constantFrom("t", " ", '{{role "user"}}', '{{cache "above"}}'),
  fc.oneof(path, path, call).map((text) => `{{${text}}}`),
  subject.chain((text) => fc.constantFrom(`{{upper ${text}}}`, `{{role ${text}}}`, `{{media url=${text}}}`)),
);
const blockName = fc.constantFrom("if", "unless", "each", "with");
const nodes = (depth) =>
  fc.array(depth > 0 ? fc.oneof(leaf, block(depth - 1)) : leaf, { maxLength: 3 }).map((all) => all.join(""));
const block = (depth) =>
  fc
    .tuple(blockName, subject, nodes(depth), fc.option(fc.tuple(blockName, subject, nodes(0))), nodes(0))
    .map(([name, first, body, other, last]) => {
      const fields = name === "each" ? "{{@key}}{{@last}}" : "";
      const branch = other ? `{{else ${other[0]} ${other[1]}}}${other[2]}` : "";
      return `{{#${name} ${first}}}${fields}${body}${branch}{{else}}${last}{{/${name}}}`;
    });
const value = fc.constantFrom(
  ...[undefined, null, "", "user", "😀", "2", 0, 2, Number.NaN, true, 3n, Symbol("s"), () => 1, new Error("e")],
  ...[[], ["x", null], [{ x: { y: 1 } }, {}], {}, { x: "v" }, { x: { y: [] } }, { x: () => 1 }],
  ...[new Map([["x", 1]]), new Set([1]), new Date(0), Promise.resolve(1)],
);
const variable = (name) =>
  fc.record(
    {
      name: fc.constant(name),
      type: fc.constantFrom("string", "number", "boolean", "array", "object"),
      required: fc.boolean(),
      needed: fc.boolean(),
      inferred: fc.boolean(),
      default: fc.constantFrom(undefined, undefined, "d", null, [1]),
      validation: fc.constantFrom(undefined, { min_length: 2 }, { maximum: 1 }, { enum: [2, "2"] }, { pattern: "^u" }),
    },
    { requiredKeys: ["name"] },
  );

test("any template and values give the result or the error of a strict Registry", () => {
  const given = fc.record({ a: value, b: value, x: value }, { requiredKeys: ["a"], noNullPrototype: true });
  const property = fc.property(nodes(2), variable("a"), variable("b"), given, (template, a, b, vars) => {
    const pack = packOf(template, { extension: { variables: [a, b] } });
    for (const form of [vars, new Map(Object.entries(vars))]) expectAlike(pack, form);
  });
  fc.assert(property, runs(1000));
});
