import fc from "fast-check";
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { render } from "../support/project.js";
import { runs } from "../support/properties.js";

const handlebars = Handlebars.create();
const truthy = (value) => (Array.isArray(value) ? value.length > 0 : Boolean(value));
handlebars.registerHelper({
  eq: (a, b) => a === b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lte: (a, b) => a <= b,
  raw: (options) => options.fn(),
  and: (a, b) => truthy(a) && truthy(b),
  not: (a) => !truthy(a),
  add: (a, b) => a + b,
  upper: (a) => a.toUpperCase(),
});

const text = fc
  .string({ unit: fc.constantFrom("a", "b", " ", "  ", "\t", "\n", "\n", "\r\n", "<", '"', "é", ": }"), maxLength: 4 })
  .map((t) => t.replace(/\}$/, "} "));
const tilde = fc.constantFrom("", "", "", "", "~");
const tag = (inside) => fc.tuple(tilde, inside, tilde).map(([before, body, after]) => `{{${before}${body}${after}}}`);
const fixed = (inside) => tag(fc.constant(inside));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const maybe = (part) => fc.oneof(fc.constant(""), part);

const rawEnd = fc.constant("{{{{/raw}}}}");

// Handlebars gives a partial no way to the blocks around its tag, so these read only their own context.
const fragments = {
  card: "<{{title}}{{#if flag}}:{{name}}{{/if}}>",
  rows: "<{{#each rows as |row|}}{{> card title=../title flag=@first name=row.name}}{{name}}{{/each}}{{title.length}}>",
  person: "<{{name}}|{{#with who}}{{name}}{{../name}}{{/with}}>",
};
handlebars.registerPartial(fragments);

/** It follows text, because Handlebars also indents the values in a partial that has a line to itself. */
function inclusion(up, scopes) {
  const word = fc.constantFrom('"lit"', `${up}s`, `(upper ${up}s)`, `${up}user.name`, "@root.s");
  const flag = fc.constantFrom("true", "0", `${up}t`, `(gte ${up}n 2)`, ...(scopes.includes("item") ? ["at"] : []));
  const tags = fc
    .tuple(word, flag)
    .chain(([title, shown]) =>
      fc.constantFrom(
        `> card title=${title} flag=${shown} name=${up}n`,
        `> card ${up}user title=${title} flag=${shown}`,
        `> rows rows=${up}list title=${title}`,
        `> person ${up}user`,
        `> person name=${title} who=${up}user`,
      ),
    );
  return tag(tags).map((written) => `a${written}`);
}

/** `scopes` lists the open blocks: what `this` is there, and how to reach the root. */
function template(depth, scopes) {
  const up = "../".repeat(scopes.length);
  const local = {
    item: ["name", "this.name", "@index", "@first", "@last", "it.name", "at"],
    user: ["name", "./name"],
    pair: ["this", "@key"],
  };
  const names = [
    `${up}s`,
    `${up}n`,
    "@root.s",
    `${up}user.name`,
    `${up}list.length`,
    `upper ${up}s`,
    `add ${up}n 1`,
    `lookup ${up}user "name"`,
    `lookup ${up}letters ${up}n`,
    ...(local[scopes.at(-1)] ?? []),
  ];
  const condition = fc.constantFrom(
    `${up}t`,
    `${up}s`,
    `${up}n`,
    `${up}list`,
    `${up}absent`,
    `(eq ${up}s "x")`,
    `(gte ${up}n 2)`,
    `(lte ${up}n 1)`,
    `(lookup ${up}map ${up}s)`,
    `(and ${up}t (not (gt ${up}n 1)))`,
  );
  const leaves = [
    text,
    text,
    tag(fc.constantFrom(...names)),
    tag(fc.constantFrom("! note ", "!-- a }} b --")),
    fc.constant(" \\{{s}} "),
    joined(fc.constant("{{{{raw}}}}"), text, fc.constantFrom("{{s}}", "{{#if}}", "\\{{! a }}"), text, rawEnd),
    inclusion(up, scopes),
  ];
  const sequence = (parts) => fc.array(fc.oneof(...parts), { maxLength: 5 }).map((texts) => texts.join(""));
  if (depth === 0) return sequence(leaves);
  const body = template(depth - 1, scopes);
  const otherwise = maybe(joined(fixed("else"), body));
  const scoped = (opener, scope) =>
    joined(fixed(`#${opener}`), template(depth - 1, [...scopes, scope]), otherwise, fixed(`/${opener.slice(0, 4)}`));
  // Handlebars trims the wrong text for a ~ beside the tags of an else-if chain.
  const elseIf = joined(
    condition.map((c) => `{{else if ${c}}}`),
    body,
  );
  return sequence([
    ...leaves,
    joined(tag(condition.map((c) => `#if ${c}`)), body, otherwise, fixed("/if")),
    joined(tag(condition.map((c) => `#unless ${c}`)), body, otherwise, fixed("/unless")),
    joined(
      condition.map((c) => `{{#if ${c}}}`),
      body,
      elseIf,
      maybe(elseIf),
      maybe(body.map((b) => `{{else}}${b}`)),
      fc.constant("{{/if}}"),
    ),
    ...(scopes.includes("item") ? [] : [scoped(`each ${up}list as |it at|`, "item")]),
    ...(scopes.includes("pair") ? [] : [scoped(`each ${up}map`, "pair")]),
    ...(scopes.includes("user") ? [] : [scoped(`with ${up}user`, "user")]),
  ]);
}

const word = fc.constantFrom("", "x", "k", "a\nb", "{{n}}", " <&> ");
const values = fc.record({
  s: word,
  n: fc.integer({ min: 0, max: 3 }),
  t: fc.boolean(),
  letters: fc.constant(["p", "q", "r", "s"]),
  user: fc.record({ name: word }),
  list: fc.array(fc.record({ name: word }), { maxLength: 3 }),
  map: fc.constantFrom({}, { k: "v" }, { k: "v", l: "w" }),
});
// With noEscape, Handlebars adds neighbouring numbers up. So the oracle escapes, with a function that changes nothing.
handlebars.Utils.escapeExpression = (value) => (value == null ? "" : `${value}`);

test("rendering equals Handlebars' on the shared language", () => {
  const sources = template(2, []).filter((source) => source.trim() !== "");
  fc.assert(
    fc.property(sources, values, (source, vars) => {
      const expected = handlebars.compile(source)(structuredClone(vars));
      expect(render(source, vars, { fragments })).toBe(expected);
      const known = { s: vars.s, t: vars.t, list: vars.list };
      expect(render(source, { ...vars, s: "unread" }, { fragments, vars: known })).toBe(expected);
    }),
    runs(400),
  );
});
