import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { ProjectService } from "../../src/compiler/service.js";
import { tempProject } from "../support/project.js";

const SHOP = {
  "prompts/order.md": `---
variables:
  - { name: tier, description: The plan., validation: { enum: [gold, free] } }
  - name: region
  - name: orders
    type: array
    schema:
      items: { $ref: "#/$defs/order" }
      $defs:
        order:
          required: [id]
          properties:
            id: { type: string }
            state: { enum: [open, sent] }
            parent: { $ref: "#/$defs/order" }
allowed_tools: [search]
model_overrides:
  gpt-4o: { system_template_suffix: "For {{tier}}." }
tests:
  - vars: { tier: gold, region: eu, orders: [{ id: a }] }
    response: { calls_tools: ["search"] }
---
😀 {{upper tier}} {{> persona_{{region}}}}
{{#each orders as |order|}}{{order.id}} {{> line}} {{tier}}{{/each}}
{{> card title=tier first=orders.0}}
#ECP-IF-ENV staging
{{@root.tier}} {{> tone}}
#ECP-NOT-ENV
{{! tier }} \\{{tier}} {{{{raw}}}}{{tier}}{{{{/raw}}}}
`,
  "prompts/order.claude.md": "---\nname: order\nvariant: claude\n---\n{{tier}}\n",
  "prompts/other.md":
    "---\nvariables: [{ name: tier }]\nfragments: [{ name: voice, path: ../parts/v.md }]\n---\n{{> tone}} {{voice}}\n",
  "parts/v.md": "Speak as {{tier}}.\n",
  "fragments/tone.md": "Be kind to {{tier}}.\n",
  "fragments/line.md": "{{id}} {{order.state}}\n",
  "fragments/card.md": "{{title}} {{first.id}}\n",
  "fragments/persona_eu.md": "EU\n",
  "fragments/persona_us.md": "---\nname: persona_us\n---\nUS\n",
  "tools/search.yaml": "name: search\ndescription: Finds things.\ninput_schema: { type: object }\n",
};

async function projectOf(files) {
  const service = new ProjectService({ cwd: tempProject(files) });
  const [snapshot] = service.snapshots(await service.build());
  const symbols = snapshot.symbols();
  /** The file, and the offset of the `^` in an excerpt of it. */
  const at = (file, excerpt) => {
    expect(files[file]).toContain(excerpt.replace("^", ""));
    return [file, files[file].indexOf(excerpt.replace("^", "")) + excerpt.indexOf("^")];
  };
  const shown = (references) =>
    references.map(({ file, start, end }) => {
      const line = files[file].slice(0, start).split("\n").length;
      return `${file.split("/").at(-1)}:${line} ${files[file].slice(start, end)}`.trim();
    });
  return {
    snapshot,
    symbolsAt: (...place) => symbols.symbolAt(...at(...place))?.symbols,
    references: (...place) => shown(symbols.references(...at(...place))),
    definitions: (...place) => shown(symbols.definitions(...at(...place))),
    /** Completes at the `^` of unsaved text. */
    complete(file, marked) {
      const text = marked.replace("^", "");
      const found = snapshot.symbols(new Map([[file, text]])).completions(file, marked.indexOf("^"));
      const labels = (kind) => found.suggestions.filter((each) => each.kind === kind).map(({ label }) => label);
      const accept = (label) =>
        text.slice(0, found.range.start) +
        found.suggestions.find((each) => each.label === label).insert +
        text.slice(found.range.end);
      return found && { labels, accept };
    },
  };
}

describe("references", () => {
  test("a variable is found in overrides, variants, tests and every environment, and not where it is no variable", async () => {
    const { references, definitions, symbolsAt } = await projectOf(SHOP);
    expect(references("prompts/order.md", "upper ti^er")).toEqual([
      "tone.md:1 tier",
      "order.claude.md:5 tier",
      ...[3, 18, 20, 23, 25, 27].map((line) => `order.md:${line} tier`),
    ]);
    expect(definitions("prompts/order.claude.md", "{{tier^")).toEqual(["order.md:3 tier"]);
    expect(symbolsAt("prompts/order.md", "upper ^tier")).toMatchObject([
      { kind: "variable", owner: "prompt:order", detail: "string", description: "The plan." },
    ]);
    expect(symbolsAt("prompts/order.md", "{{! ti^er")).toBeUndefined();
    expect(references("prompts/order.md", "{{reg^ion")).toEqual([4, 20, 23].map((line) => `order.md:${line} region`));
  });

  test("a name in a fragment is a variable of each prompt that inserts it", async () => {
    const { definitions } = await projectOf(SHOP);
    expect(definitions("fragments/tone.md", "^tier")).toEqual(["order.md:3 tier", "other.md:2 tier"]);
    expect(definitions("parts/v.md", "^tier")).toEqual(["other.md:2 tier"]);
  });

  test("fields, block parameters and arguments are followed into fragments", async () => {
    const { references, definitions } = await projectOf(SHOP);
    expect(references("fragments/line.md", "^id")).toEqual([
      "card.md:1 id",
      "line.md:1 id",
      ...[11, 13, 20, 24].map((line) => `order.md:${line} id`),
    ]);
    expect(definitions("fragments/card.md", "first.^id")).toEqual(["order.md:13 id"]);
    expect(references("fragments/line.md", "^order")).toEqual([
      "line.md:1 order",
      "order.md:24 order",
      "order.md:24 order",
    ]);
    expect(references("fragments/card.md", "^title")).toEqual(["card.md:1 title", "order.md:25 title"]);
  });

  test("fragments, tools and helpers", async () => {
    const { references, definitions, symbolsAt } = await projectOf(SHOP);
    expect(references("prompts/other.md", "> ^tone")).toEqual(["tone.md:1", "order.md:27 tone", "other.md:5 tone"]);
    expect(definitions("prompts/order.md", "per^sona")).toEqual(["persona_eu.md:1", "persona_us.md:2 persona_us"]);
    expect(references("fragments/persona_us.md", "^persona")).toContain("order.md:23 persona_{{region}}");
    expect(references("prompts/other.md", "{{^voice")).toEqual(["v.md:1", "other.md:3 voice", "other.md:5 voice"]);
    expect(references("tools/search.yaml", "^search")).toEqual([
      "order.md:16 search",
      "order.md:21 search",
      "search.yaml:1 search",
    ]);
    expect(symbolsAt("prompts/order.md", "^upper")).toMatchObject([{ kind: "helper", name: "upper" }]);
  });

  test("a broken file and an unfinished tag still answer", async () => {
    const { references } = await projectOf({
      "prompts/a.md": "---\nvariables:\n  - name: tier\ntags: [one\n---\n{{#if (eq tier \n{{tier\n",
      "prompts/b.yaml": 'kind: PromptConfig\nspec:\n  variables: [{ name: who }]\n  system_template: "Hi {{who}} and\n',
    });
    expect(references("prompts/a.md", "eq ^tier")).toEqual([3, 6, 7].map((line) => `a.md:${line} tier`));
    expect(references("prompts/b.yaml", "{{^who")).toEqual(["b.yaml:3 who", "b.yaml:4 who"]);
  });

  test("unsaved text counts with no new build, and a file outside the project gets no answer", async () => {
    const { snapshot } = await projectOf(SHOP);
    const unsaved = { "prompts/new.md": "{{> fresh}}", "fragments/fresh.md": "{{x}}", "notes/a.md": "{{> fresh}}" };
    const symbols = snapshot.symbols(new Map(Object.entries(unsaved)));
    expect(symbols.references("prompts/new.md", 5)).toEqual([
      { file: "fragments/fresh.md", start: 0, end: 0, isDefinition: true, isIndirect: true },
      { file: "prompts/new.md", start: 4, end: 9, isDefinition: false, isIndirect: false },
    ]);
    expect(symbols.symbolAt("fragments/fresh.md", 2).symbols).toMatchObject([{ owner: "prompt:new" }]);
    expect(symbols.symbolAt("notes/a.md", 5)).toBeUndefined();
    expect(symbols.completions("notes/a.md", 5)).toBeUndefined();
  });

  test("a Jinja2 template leads to its variables, and a name in escapes has its whole range", async () => {
    const { references } = await projectOf({
      "prompts/a.jinja": "---\nvariables: [{ name: user }]\n---\n{% if user.a %}{{ user | upper }}{% endif %}\n",
      "prompts/b.yaml": 'kind: PromptConfig\nspec:\n  system_template: "\\U0001F600 {{caf\\u00e9}} {{café}}"\n',
    });
    expect(references("prompts/a.jinja", "{{ ^user")).toEqual([2, 4, 4].map((line) => `a.jinja:${line} user`));
    expect(references("prompts/b.yaml", "{{^café")).toEqual(["b.yaml:3 caf\\u00e9", "b.yaml:3 café"]);
  });

  test("fragments that insert each other are followed once", async () => {
    const { references } = await projectOf({
      "prompts/p.md": "{{> a}}",
      "fragments/a.md": "{{x}}{{> b}}",
      "fragments/b.md": "{{x}}{{> a}}",
    });
    expect(references("fragments/a.md", "^x")).toEqual(["a.md:1 x", "b.md:1 x"]);
  });
});

describe("completions", () => {
  const ORDER = "prompts/order.md";
  const head = SHOP[ORDER].slice(0, SHOP[ORDER].indexOf("😀"));

  test.each([
    ["{{^", "variable", ["tier", "region", "orders"]],
    ["{{guest}} {{#if gu^}}", "variable", ["tier", "region", "orders", "guest"]],
    ["{{#each orders}}{{^", "field", ["id", "state", "parent"]],
    ["{{#each orders}}{{^", "variable", ["@root.tier", "@root.region", "@root.orders"]],
    ["{{#each orders}}{{../^", "variable", ["tier", "region", "orders"]],
    ["{{#each orders}}{{else if ^", "variable", ["tier", "region", "orders"]],
    ["{{#each orders}}{{@^", "keyword", ["index", "key", "first", "last", "root"]],
    ["{{#each orders as |o i|}}{{^}}{{/each}}", "parameter", ["o", "i"]],
    ["{{#each orders as |o|}}{{o.parent.^", "field", ["id", "state", "parent"]],
    ["{{#if (eq tier ^", "value", ['"gold"', '"free"']],
    ['{{#each orders}}{{#if (ne state "^")}}', "value", ["open", "sent"]],
    ["{{#^", "block", ["if", "unless", "each", "with"]],
    ["{{#each orders}}{{#if id}}{{/if}}{{/^", "block", ["each"]],
    ["{{> ^", "fragment", ["card", "line", "persona_eu", "persona_us", "tone"]],
    ["{{> persona_{{^", "variable", ["tier", "region", "orders"]],
  ])("%s offers each %s", async (body, kind, labels) => {
    const { complete } = await projectOf(SHOP);
    expect(complete(ORDER, head + body).labels(kind)).toEqual(labels);
  });

  test("prose, comments, raw blocks and escaped tags get none", async () => {
    const { complete } = await projectOf(SHOP);
    for (const body of ["a^", "{{a}}^", "{{!-- {{^ --}}", "{{{{raw}}}}{{^{{{{/raw}}}}", "\\{{^", "{{a\nprose ^"])
      expect(complete(ORDER, head + body), body).toBeUndefined();
  });

  test("a suggestion replaces the whole word, and ends a tag that has no end", async () => {
    const { complete } = await projectOf(SHOP);
    const accepted = (body, label) =>
      complete(ORDER, head + body)
        .accept(label)
        .slice(head.length);
    expect(accepted("😀\r\n{{t^", "tier")).toBe("😀\r\n{{tier}}");
    expect(accepted("{{ t^xx }}", "tier")).toBe("{{ tier }}");
    expect(accepted('{{import "t^', "tone")).toBe('{{import "tone"}}');
    expect(accepted("{{#if (e^", "eq")).toBe("{{#if (eq ");
  });

  test("a fragment is offered what is in scope where it is inserted", async () => {
    const { complete } = await projectOf(SHOP);
    expect(complete("fragments/line.md", "{{^").labels("field")).toEqual(["id", "state", "parent"]);
    expect(complete("fragments/card.md", "{{^").labels("argument")).toEqual(["title", "first"]);
    expect(complete("fragments/card.md", "{{first.^").labels("field")).toEqual(["id", "state", "parent"]);
  });

  test("in YAML: tools, a test's variables, and strings with escapes or no end", async () => {
    const { complete } = await projectOf(SHOP);
    const spec = "kind: PromptConfig\nspec:\n  variables: [{ name: tier, validation: { enum: [gold] } }]\n";
    const inSpec = (field) => complete("prompts/new.yaml", `${spec}  ${field}\n`);
    expect(inSpec("allowed_tools: [se^").accept("search")).toContain("[search\n");
    expect(inSpec("allowed_tools:\n    - ^").labels("tool")).toEqual(["search"]);
    expect(inSpec("tests: [{ vars: { t^ } }]").labels("variable")).toEqual(["tier"]);
    expect(inSpec('system_template: "Hi {{t^').labels("variable")).toEqual(["tier"]);
    expect(inSpec('system_template: "{{#if (eq tier \\"^\\")}}"').labels("value")).toEqual(["gold"]);
    expect(inSpec("description: Says {{^")).toBeUndefined();
  });
});

test("tags are classified only where they are templates, sound or not", async () => {
  const text = `kind: PromptConfig\r\nspec:\r\n  description: "{{no}}"\r\n  system_template: |\r\n    {{#each (default a 1) as |b|}}{{! c }}\r\n    {{> p_{{r}} t="x"}} {{upper d\r\n`;
  const { snapshot } = await projectOf({ "prompts/a.yaml": text });
  const shown = ({ kind, range }) => `${kind} ${text.slice(range.start, range.end)}`;
  const tags = snapshot.symbols().tagsIn("prompts/a.yaml");
  expect(tags.map(shown)).toEqual([
    "block {{#each (default a 1) as |b|}}",
    "comment {{! c }}",
    'fragment {{> p_{{r}} t="x"}}',
    "value {{upper d",
  ]);
  const words = tags.flatMap(({ tokens }) => tokens.filter(({ kind }) => kind !== "punctuation").map(shown));
  expect(words.join(", ")).toBe(
    "keyword #, block each, helper default, path a, constant 1, keyword as, parameter b, " +
      'keyword >, fragment p_{{, path r, fragment }}, argument t, string "x", helper upper, path d',
  );
});

describe("properties", () => {
  const NAME = "größe𝒳";
  const USES = [
    `{{${NAME}}}`,
    `{{~ upper ${NAME} ~}}`,
    `{{#if (eq ${NAME} "it's")}}y{{/if}}`,
    `{{#each list as |item|}}{{item.a}}{{../${NAME}}}{{/each}}`,
    `{{> card title=${NAME}}}`,
    `{{> card_{{ ${NAME} }}}}`,
    `{{[${NAME}].a}}`,
  ];
  const PROSE = ["😀", " ", "\n", "\n\n  ", "\t", '"', "'", "\\n ", "é", "\u00a0", "\u0007", "# a: ", NAME, "word "];
  const styled = (defaultStringType) => (spec) =>
    stringify({ kind: "PromptConfig", spec }, { defaultStringType, defaultKeyType: "PLAIN", lineWidth: 30 });
  // In double quotes, YAML may break a line in the middle of a name.
  const unfolded = (written) => written.replace(/\\\r?\n */g, "");
  const WRITERS = [
    ...["PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL", "BLOCK_FOLDED"].map((style) => ({
      file: "prompts/p.yaml",
      write: styled(style),
    })),
    { file: "prompts/p.json", write: (spec) => JSON.stringify({ kind: "PromptConfig", spec }, null, "\t") },
    { file: "prompts/p.md", write: ({ system_template, ...rest }) => `---\n${stringify(rest)}---\n${system_template}` },
  ];

  test("every reference's range holds the symbol's name, and no use is missed, however the file is written", async () => {
    const others = { "fragments/card.md": "😀\r\n{{title}}\r\n", "fragments/card_a.md": "A" };
    const { snapshot } = await projectOf(others);
    const pieces = fc.array(fc.constantFrom(...USES, ...PROSE), { maxLength: 14, size: "max" });
    const saved = [fc.constantFrom(...WRITERS), fc.constantFrom("\n", "\r\n"), fc.constantFrom("", "\ufeff")];
    const property = fc.property(pieces, ...saved, (parts, { file, write }, lineEnd, mark) => {
      const spec = { variables: [{ name: NAME }], system_template: `Hi ${parts.join("")}` };
      const text = mark + write(spec).replaceAll("\n", lineEnd);
      // The yaml package can fold a line between the two halves of a character, which no file can hold.
      fc.pre(text.isWellFormed());
      const symbols = snapshot.symbols(new Map([[file, text]]));
      const uses = parts.filter((part) => USES.includes(part));
      expect(symbols.references(file, text.indexOf(NAME)), text).toHaveLength(uses.length + 1);
      for (const { range } of symbols.namesIn(file)) {
        const [{ name }] = symbols.symbolAt(file, range.start).symbols;
        for (const found of symbols.references(file, range.start).filter(({ isIndirect }) => !isIndirect))
          expect(unfolded((others[found.file] ?? text).slice(found.start, found.end))).toBe(name);
      }
    });
    fc.assert(property, { seed: 12, numRuns: 300 });
  });

  test("no edit makes a question throw, or an answer leave its file", async () => {
    const { snapshot } = await projectOf(SHOP);
    const typed = fc.constantFrom("", "{{", "}}", '"', "[", "{", ": ", "\n", "- ", "*a", "---\n", "{{#each ", "(", "|");
    const edits = [fc.constantFrom(...Object.keys(SHOP), "prompts/order.md"), fc.nat(), fc.nat(30), typed];
    const property = fc.property(...edits, (file, position, removed, inserted) => {
      const offset = position % SHOP[file].length;
      const text = SHOP[file].slice(0, offset) + inserted + SHOP[file].slice(offset + removed);
      const symbols = snapshot.symbols(new Map([[file, text]]));
      const completions = symbols.completions(file, offset + inserted.length) ?? [];
      symbols.references(file, offset);
      for (const { range } of [symbols.namesIn(file), symbols.tagsIn(file), completions].flat())
        expect(range.start >= 0 && range.start <= range.end && range.end <= text.length).toBe(true);
    });
    fc.assert(property, { seed: 12, numRuns: 150 });
  });
});
