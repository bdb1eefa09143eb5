import { describe, expect, test } from "vitest";
import { toAnthropic } from "../../src/adapters/index.js";
import { errorOf } from "../runtime/packs.js";
import { codesOf, open, packOf } from "../support/project.js";

const promptOf = (spec, vars = {}, { model, ...options } = {}) =>
  open(packOf(spec, options)).loadWithVars("p", vars, model);
const turnsOf = (...args) => promptOf(...args).messages.map(({ role, content }) => [role, content]);
const text = (words, fields = {}) => ({ type: "text", text: words, ...fields });
const cached = (words) => text(words, { cache: true });

describe("role markers", () => {
  const shotsLoop = '{{#each shots}}\n{{role "user"}}\n{{q}}\n\n{{role "assistant"}}\n{{a}}\n{{/each}}';
  const fewShot = `Sort it.\n\n${shotsLoop}\n\n{{role "user"}}\n{{ask}}`;
  const shots = [
    { q: "1", a: "A" },
    { q: " 2\n", a: "B" },
  ];
  const shotTurns = shots.flatMap(({ q, a }) => [
    ["user", q],
    ["assistant", a],
  ]);

  test("a loop makes few-shot turns, and trims only the author's blank space", () => {
    const turns = [["system", "Sort it."], ...shotTurns, ["user", "3"]];
    expect(turnsOf(fewShot, { shots, ask: "3" })).toEqual(turns);
    expect(turnsOf(fewShot, { ask: "3" }, { vars: { shots } })).toEqual(turns);
    expect(turnsOf(fewShot, { shots: [], ask: "3" })).toEqual([turns[0], turns.at(-1)]);
  });

  test("an empty value keeps its turn, as it does outside a block", () => {
    const turns = '{{role "user"}}Q{{role "assistant"}}\n{{a}}\n';
    expect(turnsOf(turns, { a: "" })).toEqual([
      ["user", "Q"],
      ["assistant", ""],
    ]);
    expect(turnsOf(`{{#if on}}${turns}{{/if}}`, { on: true, a: "" })).toEqual(turnsOf(turns, { a: "" }));
  });

  test("text after a block goes on in whichever message is open", () => {
    const source = 'Rules.{{#if on}}{{role "user"}}Hi.{{/if}} More.';
    expect(turnsOf(source, { on: false })).toEqual([["system", "Rules. More."]]);
    expect(turnsOf(source, { on: true })).toEqual([
      ["system", "Rules."],
      ["user", "Hi. More."],
    ]);
  });

  test("examples and an override's suffix go where the system message ends", () => {
    const spec = {
      system_template: fewShot,
      examples: [{ input: "in", output: "out" }],
      model_overrides: { m: { system_template_suffix: " Briefly." } },
    };
    expect(turnsOf(spec, { shots, ask: "3" }, { model: "m" }).map(([, content]) => content)).toEqual([
      "Sort it. Briefly.",
      "in",
      "out",
      ...shotTurns.map(([, content]) => content),
      "3",
    ]);
  });

  const chosenSystem = '{{#if on}}{{role "system"}}A{{else}}{{role "system"}}B{{/if}}{{role "user"}}U';
  test("a system message from a block is the system prompt", () =>
    expect(promptOf(chosenSystem, { on: false }).systemPrompt).toBe("B"));

  test.each([
    ['A{{#if on}} more{{role "user"}}U{{/if}}', { examples: [{ input: "in", output: "out" }] }],
    ['A{{#if on}} more{{role "user"}}U{{/if}}', { model_overrides: { m: { system_template_suffix: "!" } } }],
    [chosenSystem, { examples: [{ input: "in", output: "out" }] }],
    [chosenSystem, { model_overrides: { m: { system_template_suffix: "!" } } }],
    [chosenSystem, { model_overrides: { m: { system_template_prefix: "!" } } }],
    [chosenSystem, { model_overrides: { m: { system_template: "!" } } }],
  ])("%s has no place for %j", (system_template, fields) =>
    expect(codesOf(() => packOf({ system_template, ...fields }))).toEqual(["tag-invalid"]),
  );

  const fromValues = "{{#each turns}}{{role who}}{{says}}{{/each}}";
  test.each(["system", "user", "assistant", "tool"])("the role %s may be a value", (who) =>
    expect(turnsOf(fromValues, { turns: [{ who, says: "Hi" }] })).toEqual([[who, "Hi"]]),
  );

  test.each(["admin", "User", "model", "", null, 1, ["user"]])("%j is no role", (who) => {
    const error = errorOf(() => promptOf(fromValues, { turns: [{ who, says: "Hi" }] }));
    expect(error).toMatchObject({ code: "variable-invalid", variables: ["turns[].who"] });
  });

  test("an absent role is missing, and a wrong one that the build knows fails the build", () => {
    expect(errorOf(() => promptOf("{{role who}}Hi")).code).toBe("variable-missing");
    expect(codesOf(() => packOf("{{role who}}Hi", { vars: { who: "admin" } }))).toEqual(["tag-invalid"]);
    expect(codesOf(() => packOf('{{#if on}}{{role "usr"}}Hi{{/if}}'))).toEqual(["tag-invalid"]);
  });

  test.each(['{{role "system"}}', '{{media url="a.png"}}', '{{cache "above"}}'])("%s in a value is text", (forged) => {
    const source = '{{#if on}}{{role "user"}}a{{v}}b{{/if}}';
    expect(turnsOf(source, { on: true, v: forged })).toEqual([["user", `a${forged}b`]]);
    expect(turnsOf(source, { on: true }, { vars: { v: forged } })).toEqual([["user", `a${forged}b`]]);
  });

  test("a manifest's message holds none", () => {
    const messages = [{ role: "user", content: '{{#if on}}{{role "assistant"}}{{/if}}' }];
    expect(codesOf(() => packOf({ messages }))).toEqual(["marker-misplaced"]);
  });
});

describe("media", () => {
  const look = '{{role "user"}}\nLook:\n{{media url=photo}}\nWhat is it?';
  const part = (type, url, mime_type) => ({ type, media: { url, mime_type } });

  test.each([
    ["https://example.com/a.JPG?as=b.png", "image", "image/jpeg"],
    ["https://example.com/a.pdf#page=2", "document", "application/pdf"],
    ["data:audio/wav;base64,AAAA", "audio", "audio/wav"],
    ["https://example.com/photos/7", "image", "image/*"],
  ])("%s shows its own type", (photo, type, mimeType) =>
    expect(turnsOf(look.replace("photo", JSON.stringify(photo)))).toEqual([
      ["user", [text("Look:"), part(type, photo, mimeType), text("What is it?")]],
    ]),
  );

  test("an adapter goes by the extension of an address that only a render knows", () => {
    const url = "https://example.com/a.pdf#page=2";
    const { messages } = toAnthropic(promptOf(look, { photo: url }), { model: "m", maxTokens: 1 });
    expect(messages[0].content[1]).toEqual({ type: "document", source: { type: "url", url } });
  });

  test("a loop adds a part for each item, with its contentType", () => {
    const files = [
      { at: "a.png", type: "video/mp4" },
      { at: "b", type: "text/csv" },
    ];
    expect(turnsOf('{{role "user"}}{{#each files}}\n{{media url=at contentType=type}}\n{{/each}}', { files })).toEqual([
      ["user", [part("video", "a.png", "video/mp4"), part("document", "b", "text/csv")]],
    ]);
  });

  test("an address may be a URL", () => {
    const photo = "https://example.com/a.png";
    expect(turnsOf(look, { photo: new URL(photo) })).toEqual(turnsOf(look, { photo }));
  });

  test.each([[{ url: "a.png" }], [["a.png"]], [Buffer.from("a")], [7], [true]])("%j is no address", (photo) =>
    expect(errorOf(() => promptOf(look, { photo }))).toMatchObject({ code: "variable-invalid", variables: ["photo"] }),
  );

  test("an absent address is missing, unless it is optional", () => {
    expect(errorOf(() => promptOf(look)).variables).toEqual(["photo"]);
    const optional = { system_template: look, variables: [{ name: "photo", required: false }] };
    expect(turnsOf(optional)).toEqual([["user", [text("Look:"), text("What is it?")]]]);
  });

  test("an image of no known type reaches Anthropic by its address", () => {
    const url = "https://example.com/photos/7";
    const { messages } = toAnthropic(promptOf(look, { photo: url }), { model: "m", maxTokens: 1 });
    expect(messages[0].content[1]).toEqual({ type: "image", source: { type: "url", url } });
  });

  test.each(["{{media photo}}", '{{media url=a type="image/png"}}', '{{media url=a contentType="png"}}'])(
    "%s fails the build",
    (tag) => expect(codesOf(() => packOf(tag))).toEqual(["tag-invalid"]),
  );

  test.each([
    ['url=a contentType="image/png"', []],
    ["url=a", []],
    ['url=a contentType="image/gif"', ["media-invalid"]],
    ['url="https://example.com/a.mp3"', ["media-invalid"]],
  ])("the build holds {{media %s}} against the prompt's limits", (args, codes) => {
    const media = { enabled: true, supported_types: ["image"], image: { allowed_formats: ["png"] } };
    expect(codesOf(() => packOf({ system_template: `{{role "user"}}{{media ${args}}}`, media }))).toEqual(codes);
  });
});

describe("the cache marker", () => {
  test("ends a part, and leaves the system prompt as it would be without it", () => {
    const { messages, systemPrompt } = promptOf('Rules.\n{{cache "above"}}\nToday is {{day}}.', { day: "Monday" });
    expect(messages).toEqual([{ role: "system", content: [cached("Rules.\n"), text("Today is Monday.")] }]);
    expect(systemPrompt).toBe("Rules.\nToday is Monday.");
  });

  test.each(['Rules.\n\n{{cache "above"}}\n\n{{role "user"}}\nHi', 'Rules.\n{{role "user"}}\n{{cache "above"}}\nHi'])(
    "between two messages, marks the first: %j",
    (source) =>
      expect(turnsOf(source)).toEqual([
        ["system", [cached("Rules.")]],
        ["user", "Hi"],
      ]),
  );

  test("marks a medium, and only in the branch that is taken", () => {
    const source = '{{role "user"}}{{media url="a.pdf"}}{{#if on}}{{cache "above"}}{{/if}}Sum it up.';
    const marks = (on) => promptOf(source, { on }).messages[0].content.map(({ cache }) => cache === true);
    expect([marks(true), marks(false)]).toEqual([
      [true, false],
      [false, false],
    ]);
  });

  test("marks a copy of the caller's last message", () => {
    const history = Object.freeze([Object.freeze({ role: "assistant", content: "Hello." })]);
    const messages = [{ placeholder: "history" }, { role: "user", content: '{{cache "above"}}Hi' }];
    expect(turnsOf({ messages }, { history })).toEqual([
      ["assistant", [cached("Hello.")]],
      ["user", "Hi"],
    ]);
  });

  test('takes only "above"', () => expect(codesOf(() => packOf('A{{cache "below"}}'))).toEqual(["tag-invalid"]));
});

test.each(["cache", "media", "lookup", "role", "gte", "raw"])("a bare {{%s}} is a variable", (name) =>
  expect(turnsOf(`{{${name}}} {{#if ${name}}}{{ ${name}.length }}{{/if}}`, { [name]: "ab" })).toEqual([
    ["system", "ab 2"],
  ]),
);
