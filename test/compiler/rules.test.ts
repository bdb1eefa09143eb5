import { expect, test } from "vitest";
import { compile, formatDiagnostics, validate } from "../../src/compiler/index.js";
import { tempProject } from "../support/project.js";

const prompt = (spec) => JSON.stringify({ kind: "PromptConfig", spec: { task_type: "p", ...spec } });
const tool = JSON.stringify({ kind: "Tool", metadata: { name: "find" }, spec: { description: "Finds." } });
const diagnose = async (spec, files = {}, options = {}) =>
  (await compile({ cwd: tempProject({ "prompts/p.json": prompt(spec), ...files }), ...options })).diagnostics;
const codes = async (...args: Parameters<typeof diagnose>) => (await diagnose(...args)).map(({ code }) => code);
const using = (system_template, ...variables) => ({
  system_template,
  variables: variables.map((item) => (typeof item === "string" ? { name: item } : item)),
});
const list = { name: "list", type: "array" };

test.each([
  [using("{{user.x}} {{!-- {{x}} {x} --}}", { name: "user", type: "object" }, "x"), ["variable-unused"]],
  [using("{{compnay}}", "company"), ["variable-undeclared"]],
  [{ variables: [{ name: "x" }], sections: { s: { template_vars: ["x"], items: [{ text: "{x}" }] } } }, []],
  [using("{{json @root}}", "x"), []],
  [using("Hi\n#ECP-IF-ENV dev\n{{x}}\n#ECP-NOT-ENV\n", "x"), []],
  [{ ...using("{% if x %}a{% endif %}", "x", "y"), template_format: "jinja2" }, ["variable-unused"]],
  [{ ...using("{x}", "x"), template_format: "f-string" }, []],
  [using('{{x}} {{{x}}} $\u007bx} \\text{x} /orders/{x} {y} {"x": 1}', "x"), []],
  [using("/orders/{x}", "x"), ["variable-single-braces"]],
  [using("{{#each list}}{{x}}{{/each}}", list, "x"), ["variable-out-of-scope"]],
  [using("{{#each list}}{{this.x}}{{../x}}{{@root.x}}{{y}}{{/each}}", list, "x"), []],
  [using("{{x}}{{#each list}}{{x}}{{/each}}", { ...list, schema: { items: { properties: { x: {} } } } }, "x"), []],
])("variables: %j", async (spec, expected) => expect(await codes(spec, {}, { env: "prod" })).toEqual(expected));

test("what only a dropped branch uses is not unused", async () => {
  const spec = using("{{> voice_{{region}}}}\n#ECP-IF-ENV dev\n{{> debug}}\n#ECP-NOT-ENV\n", "region", "level");
  const texts = { voice_uk: "a", voice_us: "b", debug: "{{> inner}}", inner: "{{level}}", spare: "c" };
  const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [`fragments/${name}.md`, text]));
  expect(await diagnose(spec, files, { env: "prod", vars: { region: "uk" } })).toMatchObject([
    { code: "fragment-unused", file: "fragments/spare.md" },
  ]);
});

test("what another pack uses is not unused", async () => {
  const files = {
    "other/q.md": "---\nallowed_tools: [find]\n---\n{{> f}}",
    "fragments/f.md": "f",
    "tools/t.json": tool,
  };
  const config = ["prompts", "other"].map((id) => ({ id, include: [id, "fragments", "tools"] }));
  expect(await codes(using("Hi"), files, { config })).toEqual([]);
  expect(await codes(using("Hi"), files, { config, id: "prompts" })).toEqual([]);
  expect(await codes(using("Hi"), files, { config: config[0] })).toEqual(["fragment-unused", "tool-unused"]);
  const rules = { "fragment-unused": "off", "tool-unused": "error" } as const;
  const cwd = tempProject({ ...files, "prompts/p.md": "Hi" });
  expect(await compile({ cwd, config: { rules } })).toMatchObject({ packs: [], diagnostics: [{ severity: "error" }] });
});

const RANDOM = "Q7fL2mX9vB4kT8zR1cW6yH3nJ5pD0sG2uA9e";

test.each(["sk-", "sk-ant-api03-", "ghp_", "xoxb-", "AIza", "Bearer ", "-----BEGIN PRIVATE KEY-----\nMIIEv"])(
  "a secret that starts with %j is found and never printed",
  async (prefix) => {
    const secret = prefix + RANDOM;
    const found = await diagnose(using(`Use\n${secret} {{x}}`, { name: "x", default: secret }, "spare"));
    expect(found.map(({ code }) => code).sort()).toEqual(["text-secret", "text-secret", "variable-unused"]);
    expect(JSON.stringify(found) + formatDiagnostics(found)).not.toContain(RANDOM.slice(4, 12));
  },
);

test("a secret is found in a fixed value, and once in a shared fragment", async () => {
  expect(await codes(using("{{key}}"), {}, { vars: { key: `sk-${RANDOM}` } })).toEqual(["text-secret"]);
  const files = { "fragments/f.md": `sk-${RANDOM}`, "prompts/q.md": "{{> f}}" };
  expect(await codes(using("{{> f}}"), files)).toEqual(["text-secret"]);
});

test.each([
  `task-${RANDOM} sk-your-key-goes-here-12345 sk-${"x".repeat(40)} AKIAIOSFODNN7EXAMPLE`,
  "sk-learn-is-a-library-for-python-3 postgres://user:password@host https://host:8080/a@b",
  "👩‍👩‍👧 🧑🏽‍💻 ❤️‍🔥 1️⃣ ⚠️ 🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}",
  "می\u200cخواهم क्\u200dष ภาษา\u200bไทย שלום\u200f! 葛\u{e0100}",
])("%j is harmless", async (text) => expect(await codes(using(text))).toEqual([]));

test.each([
  "a\u200db",
  "a\u200bb",
  "a\u200fb",
  "שלום\u202eb",
  "a\u{e0041}\u{e0042}",
  "😀\ufe01\ufe02",
  "a\u00adb",
  "a\x1bb",
])("%j hides something", async (text) => expect(await codes(using(text))).toEqual(["text-invisible"]));

test("maxTokens counts the longest branch, and each override", async () => {
  const spec = {
    system_template: "{{#if x}}one two three{{else}}four five{{/if}}",
    model_overrides: { big: { system_template_suffix: " six" } },
  };
  expect(await diagnose(spec, {}, { config: { maxTokens: 4 } })).toEqual([]);
  expect(await diagnose(spec, {}, { config: { maxTokens: 3 } })).toMatchObject([
    { message: 'The fixed text of "p" for "big" has 4 tokens, and maxTokens is 3.' },
  ]);
});

test.each([
  ["Answer {question} in {language}.", ["variable-single-braces"]],
  ["---\ntemplate_format: handlebars\n---\nAnswer {question}.", []],
  ["Write `{name}` or GET /orders/{id}.\n```\nf'{x}'\n```", []],
  ["Answer {{question}} as {short}.", []],
])("a text file that may be an f-string: %j", async (text, expected) => {
  const { diagnostics } = await compile({ cwd: tempProject({ "prompts/p.md": text }) });
  expect(diagnostics.map(({ code }) => code)).toEqual(expected);
});

const dollar = (name) => `$\u007b${name}}`;
const raw = (text) => `{{{{raw}}}}${text}{{{{/raw}}}}`;

test.each([
  [`Hello ${dollar("name")}`, ["variable-dollar-braces"]],
  [`Hello ${dollar("user.name")}`, ["variable-dollar-braces"]],
  [`---\nvariables: [{name: x}]\n---\n${dollar("x")}`, ["variable-dollar-braces"]],
  [`---\ntemplate_format: jinja2\n---\n${dollar("x")} {# ${dollar("y")} #}`, ["variable-dollar-braces"]],
  [`---\ntemplate_format: f-string\n---\n${dollar("price")}`, []],
  [`\`${dollar("a")}\`\n\n\`\`\`js\n${dollar("b")}\n\`\`\`\n\n~~~\n${dollar("c")}\n~~~\n\n    ${dollar("d")}\n`, []],
  [`Look in ${dollar("HOME")}. {{! ${dollar("a")} }}`, []],
  [`Hi ${raw(`${dollar("a")} {b} {% if c %}`)}`, []],
  [`---\nvariables: [{name: x}]\n---\n{{x}} ${raw("{x}")} {{default x "{x}"}} {{! {% if c %} }}`, []],
  [`---\ntemplate_format: none\n---\n${dollar("a")} {b} {% if c %} and {{history}} too`, []],
  [`Hi ${raw("and {{history}} too")}`, []],
  ["Hi\n{{!-- }} a\nnote --}} {{history}}\nGo", []],
  ["Hi\nSee {{history}}\nGo", ["history-inline"]],
])("what reads like a tag in %j", async (text, expected) => {
  const { diagnostics } = await compile({ cwd: tempProject({ "prompts/p.md": text }) });
  expect(diagnostics.map(({ code }) => code)).toEqual(expected);
});

const images = { enabled: true, supported_types: ["image"], image: { allowed_formats: ["png"] } };

test.each([
  ['{{media url=u contentType="audio/wav"}}', images, ["This prompt takes no audio."]],
  ['{{#if u}}{{media url="https://example.com/a.pdf"}}{{/if}}', images, ["This prompt takes no document."]],
  ['{{media url=u contentType="image/gif"}}', images, ['"image/gif" is no format that this prompt allows.']],
  ["{{media url=u}}", { enabled: false }, ["This prompt takes no media."]],
  ['{{media url=u}}{{media url=u contentType="image/png"}}{{media url=u contentType=t}}', images, []],
  ['{{media url=u contentType="audio/wav"}}', undefined, []],
])("%s under the media settings %j", async (content, media, expected) => {
  const diagnostics = await diagnose({ system_template: "Hi", messages: [{ role: "user", content }], media });
  expect(diagnostics.filter(({ code }) => code === "media-invalid").map(({ message }) => message)).toEqual(expected);
});

test.each(["SYSTEM", "SUFFIX", "TURN"])(
  "validate refuses an unreadable tag in place of %s, in our packs alone",
  async (word) => {
    const spec = {
      system_template: "SYSTEM",
      messages: [{ role: "user", content: "TURN" }],
      model_overrides: { small: { system_template_suffix: "SUFFIX" } },
    };
    const { pack } = await compile({ cwd: tempProject({ "prompts/p.json": prompt(spec) }) });
    expect(validate(pack)).toEqual([]);
    const broken = JSON.parse(JSON.stringify(pack).replaceAll(word, "{{#if a}}"));
    expect(validate(broken)).toContainEqual(
      expect.objectContaining({
        code: "tag-invalid",
        severity: "error",
        message: expect.stringContaining("{{#if a}}"),
      }),
    );
    expect(validate({ ...broken, metadata: {} })).toEqual([]);
  },
);
