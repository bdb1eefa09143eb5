import fc from "fast-check";
import { expect, test } from "vitest";
import { oracle, valuesOf } from "../support/dotprompt.js";
import { open, packOfFiles } from "../support/project.js";
import { runs } from "../support/properties.js";

const text = fc.constantFrom("Hi", " ", "\n", "\n\n", "  x \n", "a.\n", "\n#ECP-IF-ENV x\n", "\\{{a}} ", "\n  ");
const path = fc.constantFrom("a", "b", "n", "tags", "user.name", "@root.a", "@root.user.nick", "@auth.id", "missing");
const tilde = fc.constantFrom("", "", "", "~");
const tag = (inside) => fc.tuple(tilde, inside, tilde).map(([left, body, right]) => `{{${left}${body}${right}}}`);
const sequence = (item) => fc.array(item, { maxLength: 5 }).map((items) => items.join(""));

const value = fc.oneof(
  path,
  path.map((name) => `json ${name}`),
  fc.constantFrom("json user indent=2", 'lookup user "name"', "! note "),
);
const marker = fc.constantFrom(
  'role "system"',
  'role "user"',
  'role "model"',
  "role @root.speaker",
  'media url=@root.photo contentType="image/png"',
);
const partial = fc.constantFrom("> card", "> card a=b", '> card name="N"', "> card user", "> turn");
// Handlebars adds two numbers that are printed side by side, so a text follows each value.
const leaf = fc.oneof(
  text,
  tag(value).map((printed) => `${printed};`),
  tag(fc.constantFrom("a", "b")),
  tag(marker),
  tag(partial).map((inserted) => `:${inserted}`),
  fc.constant("\n.\n{{> turn}}\n"),
);
const opening = fc.oneof(
  path.map((name) => ["if", name]),
  path.map((name) => ["unless", name]),
  fc.constantFrom(["if", "n includeZero=true"], ["each", "people"], ["each", "people as |person|"], ["with", "user"]),
  fc.tuple(fc.constantFrom("ifEquals", "unlessEquals"), fc.constantFrom("a b", 'a "x"', "n 0", "a missing")),
);
const { body } = fc.letrec((tie) => ({
  body: sequence(fc.oneof({ maxDepth: 2 }, leaf, leaf, tie("block"))),
  block: fc
    .tuple(opening, tie("body"), fc.option(tie("body")))
    .map(([[name, args], yes, no]) => `{{#${name} ${args}}}${yes}${no === null ? "" : `{{else}}${no}`}{{/${name}}}`),
}));
const template = fc
  .tuple(body, fc.constantFrom("", "", "{{history}}", "\n{{history}}\n"), body)
  .map((parts) => parts.join(""));

const word = fc.constantFrom("x", "", " ", "two\nlines ", "{{b}}", undefined);
const person = fc.record({ name: word, a: word });
const data = fc.record({
  input: fc.record({
    a: word,
    b: word,
    n: fc.constantFrom(0, 7, null, false, undefined),
    tags: fc.constantFrom([], ["p", "q"], undefined),
    user: fc.option(person, { nil: undefined }),
    people: fc.array(person, { maxLength: 2 }),
    speaker: fc.constantFrom("user", "model"),
    photo: fc.constant("https://example.com/a.png"),
  }),
  context: fc.constantFrom({}, { auth: { id: 4 } }),
  messages: fc.constantFrom(undefined, [{ role: "model", content: [{ text: "Earlier" }] }]),
});

const partials = { card: "[{{name}}|{{a}}{{#ifEquals a 1}}{{/ifEquals}}]\n", turn: '{{role "model"}} {{@auth.id}}\n' };

test("a prompt gives the same messages as in the dotprompt package", async () => {
  await fc.assert(
    fc.asyncProperty(template, fc.array(data, { minLength: 3, maxLength: 3 }), async (body, samples) => {
      const source = `---\nmodel: m\n---\n${body}\n`;
      const files = { "p.prompt": source, "_card.prompt": partials.card, "_turn.prompt": partials.turn };
      const registry = open(packOfFiles(files));
      for (const sample of samples)
        expect(registry.loadWithVars("p", valuesOf(sample)).messages).toEqual(await oracle(source, sample, partials));
    }),
    runs(200),
  );
});
