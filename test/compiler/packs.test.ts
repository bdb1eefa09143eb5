import { readFileSync } from "node:fs";
import { PromptPackTemplate } from "@promptpack/langchain";
import { Ajv } from "ajv";
import formats from "ajv-formats";
import { describe, expect, test, vi } from "vitest";
import { diagnosticsPage } from "../../scripts/diagnostics-page.js";
import { shapeFiles } from "../../scripts/shapes.js";
import { compile } from "../../src/compiler/index.js";
import { loadPack } from "../../src/runtime/index.js";
import { codesOf, open, packOf, packOfFiles, tempProject } from "../support/project.js";

const repository = `${import.meta.dirname}/../..`;
const extensionOf = (pack) => pack.metadata["x-promptpack"];
const PROMPT = "kind: PromptConfig\nspec:\n  system_template: Hi {{who}}\n";

test("the generated files are up to date", () => {
  for (const [path, text] of Object.entries({ ...shapeFiles(), "docs/diagnostics.md": diagnosticsPage() })) {
    expect(readFileSync(`${repository}/${path}`, "utf8"), `${path}: run npm run generate`).toBe(text);
  }
});

test("the example project builds without a warning, into a pack that fits the schema and its hash", async () => {
  const { pack, diagnostics } = await compile({ cwd: repository });
  expect(diagnostics).toEqual([]);
  const ajv = formats(new Ajv({ strict: false }));
  expect(ajv.validate(JSON.parse(readFileSync(`${repository}/schema/pack.json`, "utf8")), pack), ajv.errorsText()).toBe(
    true,
  );
  const support = await loadPack(JSON.parse(JSON.stringify(pack)), { integrity: true });
  expect(support.loadWithVars("triage", { company: "Acme", region: "uk" }, "gpt-4o")).toMatchObject({
    systemPrompt: expect.stringMatching(
      /^You work in customer service at Acme\..*3\. returns\n\nNever ask.*alone\.\n$/s,
    ),
    parameters: { temperature: 0, max_tokens: 50 },
    tools: [{ name: "lookup_order" }],
  });
});

describe("from manifest to pack", () => {
  test.each([
    ["1.10", "1.10.0", undefined],
    ["v2", "v2.0.0", undefined],
    ["1.0.0-beta.1", "1.0.0-beta.1", undefined],
    ["2026-01-31", "1.0.0", "2026-01-31"],
    ["draft", "1.0.0", "draft"],
  ])("version %s", (written, version, label) => {
    const pack = packOfFiles({ "p.yaml": `${PROMPT}  version: ${written}\n` });
    expect([pack.prompts.p.version, extensionOf(pack).prompts.p.label]).toEqual([version, label]);
  });

  test("validators get their defaults, and the message moves into params", () => {
    expect(
      packOf({ system_template: "x", validators: [{ type: "pii_leakage", message: "No." }] }).prompts.p.validators,
    ).toEqual([{ type: "pii_leakage", enabled: true, params: { message: "No." } }]);
  });

  test("what the public format lacks is kept in the extension", () => {
    const pack = packOf({
      system_template: "{{größe}}",
      media: { enabled: true, supported_types: ["audio"], audio: { max_size_mb: 0, allowed_formats: ["mp3", "webm"] } },
      evals: [{ id: "e", type: "t", trigger: "every_turn", groups: ["g"] }],
      metadata: { owner: "billing" },
    });
    expect(pack.prompts.p.media.audio).toEqual({ allowed_formats: ["mp3"] });
    expect(extensionOf(pack).prompts.p).toMatchObject({
      variables: [{ name: "größe", required: true }],
      media_formats: { audio: ["mp3", "webm"] },
      evals: { e: { groups: ["g"] } },
      metadata: { owner: "billing" },
    });
  });

  test("how a tool runs stays out of the pack", () => {
    const tools = {
      find: { description: "Finds.", http: { headers: { Authorization: "secret" } }, mock_result: "secret" },
    };
    const pack = packOf("x", { tools });
    expect(pack.tools).toEqual({
      find: { name: "find", description: "Finds.", parameters: { type: "object", properties: {} } },
    });
  });

  test.each(["constructor", "__proto__", "toString"])("%s is an ordinary name", (name) => {
    const pack = packOfFiles({
      "p.yaml": `kind: PromptConfig\nspec:\n  task_type: ${name}\n  system_template: "{{> ${name}}}"\n  allowed_tools: [${name}]\n  variables: [{ name: ${name} }]\n  model_overrides: { ${name}: { system_template_suffix: "!" } }\n`,
      [`fragments/${name}.md`]: `{{${name}}}`,
      "tools/t.json": JSON.stringify({ name, description: "D" }),
    });
    expect(open(pack).loadWithVars(name, { [name]: "v" }, name)).toMatchObject({
      systemPrompt: "v!",
      tools: [{ name }],
    });
  });

  test("a prompt's hash follows its text and its tools, and no other prompt", () => {
    const files = { "p.yaml": `${PROMPT}  allowed_tools: [t]\n`, "t.json": '{"name":"t","description":"A"}' };
    const hashOf = (changes) => extensionOf(packOfFiles({ ...files, ...changes })).prompts.p.hash;
    expect(hashOf({ "q.yaml": PROMPT })).toBe(hashOf({}));
    expect(hashOf({ "t.json": '{"name":"t","description":"B"}' })).not.toBe(hashOf({}));
    expect(hashOf({ "p.yaml": files["p.yaml"].replace("Hi", "Ho") })).not.toBe(hashOf({}));
  });
});

describe("projects", () => {
  test("without a config, the default folders are read and the folder names the pack", async () => {
    const cwd = tempProject(
      { "prompts/a/b.yaml": PROMPT, "prompts/README.md": "{{", "other/c.yaml": PROMPT },
      "My Café",
    );
    expect((await compile({ cwd })).pack).toMatchObject({ id: "my-cafe", prompts: { b: {} } });
    expect(Object.keys((await compile({ cwd, paths: ["other"] })).pack.prompts)).toEqual(["c"]);
  });

  test("a config is a program, may import files, and may describe several packs", async () => {
    const cwd = tempProject({
      "app/promptpack.config.ts": `import { defineConfig } from "promptpack";\nimport { names } from "./names";\nexport default defineConfig(names.map((id) => ({ id, vars: { who: id } })));`,
      "app/names.ts": 'export const names: string[] = await Promise.resolve(["us", "uk"]);',
      "app/prompts/p.yaml": PROMPT,
    });
    const config = "app/promptpack.config.ts";
    expect((await compile({ cwd, config })).packs.map(({ prompts }) => prompts.p.system_template)).toEqual([
      "Hi us",
      "Hi uk",
    ]);
    expect((await compile({ cwd, config, id: "uk", vars: { who: "you" } })).packs).toMatchObject([
      { id: "uk", prompts: { p: { system_template: "Hi you" } } },
    ]);
  });

  test("an Arena config may hold its prompts and tools, and finds fragments beside it", async () => {
    const cwd = tempProject({
      "config.arena.yaml":
        "kind: Arena\nspec:\n  providers: [{ file: missing.yaml }]\n  prompt_specs:\n    p: { system_template: '{{f}}', fragments: [{ name: f }] }\n  tool_specs:\n    t: { description: D }\n",
      "fragments/f.yaml": "content: F",
    });
    expect((await compile({ cwd })).pack).toMatchObject({
      version: "v1.0.0",
      prompts: { p: { system_template: "F" } },
      tools: { t: {} },
    });
  });

  test("the time is SOURCE_DATE_EPOCH, else the option, else 1970, and no part of the hash", async () => {
    const cwd = tempProject({ "prompts/p.yaml": PROMPT });
    const packs = [
      (await compile({ cwd })).pack,
      (await compile({ cwd, timestamp: "2026-01-31T13:00:00+01:00" })).pack,
    ];
    vi.stubEnv("SOURCE_DATE_EPOCH", "86400");
    packs.push((await compile({ cwd, timestamp: "2026-01-31" }).finally(() => vi.unstubAllEnvs())).pack);
    expect(packs.map(({ compilation }) => compilation.created_at)).toEqual([
      "1970-01-01T00:00:00Z",
      "2026-01-31T12:00:00Z",
      "1970-01-02T00:00:00Z",
    ]);
    expect(new Set(packs.map((pack) => extensionOf(pack).integrity)).size).toBe(1);
  });

  test("rules and strict set the level of warnings", async () => {
    const cwd = tempProject({ "prompts/p.yaml": `${PROMPT}  allowed_tools: [t]\n` });
    const levels = async (options) => (await compile({ cwd, ...options })).diagnostics.map(({ severity }) => severity);
    expect(await levels({})).toEqual(["warning"]);
    expect(await levels({ strict: true })).toEqual(["error"]);
    expect(await levels({ config: { rules: { "tool-undefined": "error" } } })).toEqual(["error"]);
    expect(await levels({ config: { rules: { "tool-undefined": "off" } }, strict: true })).toEqual([]);
  });
});

describe("the portable target", () => {
  const spec = {
    system_template:
      '{{> persona_{{region}}}}\n  {{> rules}}\n{{note}}Answer as {"n": {{ count }}}.\n#ECP-IF-MODEL o3\nBe brief.\n#ECP-NOT-MODEL\n',
    variables: [
      { name: "company" },
      { name: "region" },
      { name: "note", required: false },
      { name: "count", type: "number", default: 0 },
    ],
    model_overrides: {
      "gpt-4o": { system_template_suffix: "Use Markdown, {{company}}." },
      claude: { system_template_prefix: "<x>", system_template: "{{> rules}}", system_template_suffix: "</x>" },
    },
  };
  const options = {
    fragments: { persona_uk: "You work at {{company}}.\n", rules: "One.\nTwo.\n" },
    vars: { region: "uk" },
    target: "portable",
  };

  test.each([undefined, "gpt-4o", "claude", "o3", "other"])(
    "the official runtime renders as we do for model %s",
    async (model) => {
      const pack = JSON.parse(JSON.stringify(packOf(spec, options)));
      const theirs = await new PromptPackTemplate({ pack, promptId: "p", modelId: model }).invoke({ company: "A & B" });
      expect(theirs.toChatMessages()[0].content).toBe(
        open(pack).loadWithVars("p", { company: "A & B" }, model).systemPrompt,
      );
    },
  );

  test.each([
    ["{{#each l}}x{{/each}}"],
    ["{{a.b}}"],
    ["{{upper a}}"],
    ["{{größe}}"],
    ["\\{{a}}"],
    [{ messages: [{ role: "user", content: "x" }] }],
    [{ system_template: "{{a}}", variables: [{ name: "a", type: "number", required: false }] }],
  ])("%j is refused", (source) =>
    expect(codesOf(() => packOf(source, { target: "portable" }))).toEqual(["target-not-portable"]),
  );
});
