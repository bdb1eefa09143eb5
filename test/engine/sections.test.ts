import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Hydrator } from "../../src/engine/hydrator.js";
import { codesOf, open, packOf, packOfFiles } from "../support/project.js";

const letters = [..."abcdefgh"];
const file = {
  title: "Quiz",
  note: { kept: true },
  assembly_order: ["personas", "personas.habits", "sentiment.scale", "notes"],
  personas: {
    selected: "loud",
    colour: "red",
    items: [
      { id: "shy", context: "Shy.", habits: letters },
      { id: "loud", context: "Loud." },
    ],
  },
  sentiment: { slider: 8, scale_template: "{value}", items: [{ id: "positive" }] },
  notes: { required: false, template_vars: ["a", "b"], items: [{ id: "n", text: "{a}|{b}" }] },
  routes: { bare: { assembly_order: ["notes"], generation: { max_tokens: 9 } } },
};
const hydrate = (state, options, source = file) => new Hydrator(source).hydrate(state, options);

describe("state", () => {
  test("what the file saves is the default, and a caller's choice wins", () => {
    expect(hydrate({})).toBe("Loud.\n\n8");
    expect(
      hydrate({
        selections: { personas: "shy" },
        array_modes: { personas: { habits: "index:1" } },
        sliders: { sentiment: 2 },
      }),
    ).toBe("Shy.\nb\n\n2");
  });

  test("a caller's selection or slider cancels a saved random flag", () => {
    const random = {
      ...file,
      personas: { ...file.personas, section_random: true },
      sentiment: { ...file.sentiment, slider_random: true },
    };
    const texts = (state) => new Set(Array.from({ length: 20 }, (_, seed) => hydrate(state, { seed }, random)));
    expect(texts({}).size).toBeGreaterThan(5);
    expect([...texts({ selections: { personas: "loud" }, sliders: { sentiment: 1 } })]).toEqual(["Loud.\n\n1"]);
  });

  test("a seed's picks never change", () => {
    const state = {
      selections: { personas: "shy" },
      array_modes: { personas: { habits: "random:3" } },
      slider_random: { sentiment: true },
    };
    expect([0, 42].map((seed) => hydrate(state, { seed }))).toMatchInlineSnapshot(`
      [
        "Shy.
      - d
      - g
      - e

      1",
        "Shy.
      - b
      - h
      - d

      9",
      ]
    `);
  });

  test.each([
    [{ selections: { personas: "ghost" } }, {}, /no item "ghost". The choices are "shy", "loud"/],
    [{ selections: { persona: "shy" } }, {}, /unknown section "persona"/],
    [{ selections: { notes: "n" } }, {}, /takes a list/],
    [{ selections: { personas: "shy" }, array_modes: { personas: { habits: "first" } } }, {}, /no array mode/],
    [{ company: "Acme" }, {}, /Variables go in "vars"/],
    [{}, { route: "constructor" }, /no route "constructor". The choices are "bare"/],
    [{}, { seed: 0.5 }, /whole number/],
  ])("%j with %j is refused", (state, options, message) => {
    expect(() => hydrate(state, options)).toThrow(
      expect.objectContaining({ code: "state-invalid", message: expect.stringMatching(message) }),
    );
  });
});

describe("promptlibretto's files", () => {
  test("are exported without loss, and with a state saved in them on request", () => {
    const hydrator = new Hydrator(JSON.stringify({ registry: file }));
    expect(JSON.parse(hydrator.exportJson())).toEqual({ registry: file });
    const state = {
      selections: { personas: "shy", notes: ["n"] },
      sliders: { sentiment: 1 },
      vars: { a: "A" },
      template_vars: { "notes::b": "B" },
    };
    expect(hydrate({}, {}, hydrator.exportJson({ state }))).toBe(hydrator.hydrate(state));
  });

  test("compile, and alone get that tool's defaults", () => {
    const registry = open(packOfFiles({ "quiz.json": JSON.stringify(file) }));
    expect(registry.load("quiz").systemPrompt).toBe("Loud.\n\n8");
    expect(new Hydrator(registry).settings({ route: "bare" })).toEqual({
      temperature: 0.8,
      max_tokens: 9,
      timeout_ms: 60_000,
    });
    expect(new Hydrator(registry).outputPolicy()).toEqual({ collapse_whitespace: true });
    expect(new Hydrator(packOf({ sections: { a: { items: [{ text: "A" }] } } })).settings()).toEqual({});
  });

  test.each(["[1]", "{", '{"assembly_order": "a"}', '{"a": {"items": [1]}}', "no-such-file.json"])(
    "%s is refused",
    (source) => {
      expect(() => new Hydrator(source)).toThrow(/no promptlibretto registry|cannot be read/);
    },
  );
});

describe("a PromptConfig with sections", () => {
  const spec = {
    variables: [{ name: "company" }, { name: "perk", required: false }],
    sections: {
      task: {
        template_vars: ["a", "company"],
        items: [{ text: "{{company}} <{a}> {{> f}}" }, { id: "other", text: "\\{{ {a}{a}x}} {{company}}" }],
      },
    },
    messages: [{ role: "user", content: "{{perk}}" }],
    parameters: { temperature: 0.1, top_p: 0.1, top_k: 1, max_tokens: 1 },
    generation: { top_p: 0.2, top_k: 2, max_tokens: 2 },
    model_overrides: {
      m: { system_template_prefix: "(", system_template_suffix: ")", parameters: { top_k: 3, max_tokens: 3 } },
    },
    routes: { r: { generation: { max_tokens: 4 } } },
  };
  const registry = open(packOf(spec, { fragments: { f: "F\n" } }));
  const hydrator = new Hydrator(registry);

  test("has templates for texts, which the core runtime renders in the default assembly", () => {
    expect(registry.loadWithVars("p", { company: "Acme" }, "m").systemPrompt).toBe("(Acme <> F)");
    expect(hydrator.hydrate({ vars: { company: "Acme", a: 1, perk: "P" } }, { model: "m" })).toBe(
      "[system]\n(Acme <1> F)\n\n[user]\nP",
    );
    expect(() => hydrator.hydrate({})).toThrow(/"company" is missing/);
    expect(new Hydrator(registry.withVars({ company: "Bound", a: 2 })).assemble().systemPrompt).toBe("Bound <2> F");
  });

  test("keeps any value as text", () => {
    const value = fc.string({
      unit: fc.constantFrom("{", "}", "{{", "}}", "a", "company", " ", "$&", '"', "#if ", "x\n\n\n\nx"),
      maxLength: 6,
    });
    fc.assert(
      fc.property(value, value, (a, company) => {
        const { systemPrompt } = hydrator.assemble({ selections: { task: "other" }, vars: { a, company } });
        expect(systemPrompt).toBe(`{{ ${a}${a}x}} ${company}`);
      }),
      { seed: 5, numRuns: 500 },
    );
  });

  test("merges parameters, generation, the override and the route, in that order", () => {
    expect(hydrator.settings({ model: "m", route: "r" })).toEqual({
      model: "m",
      temperature: 0.1,
      top_p: 0.2,
      top_k: 3,
      max_tokens: 4,
    });
  });

  test.each([
    [{ system_template: "x", sections: { a: { items: [{ text: "A" }] } } }],
    [{ sections: { a: { items: [{ text: "#ECP-IF-MODEL m\nA\n#ECP-NOT-MODEL" }] } } }],
  ])("%j is refused", (source) => expect(codesOf(() => packOf(source))).toEqual(["section-invalid"]));
});
