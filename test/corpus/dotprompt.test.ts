import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Dotprompt } from "dotprompt";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { compile } from "../../src/compiler/index.js";
import { AS_DOTPROMPT, build, fromDotprompt, oracle, valuesOf } from "../support/dotprompt.js";

const outside = join(process.env.PROMPTPACK_CASES, "outside");
const filesIn = (folder, extension) =>
  readdirSync(join(outside, folder), { recursive: true })
    .filter((file) => file.endsWith(extension))
    .map((file) => join(outside, folder, file));
const partialFiles = (partials) =>
  Object.fromEntries(Object.entries(partials).map(([name, text]) => [`_${name}.prompt`, text]));

describe("the spec", () => {
  const cases = filesIn("dotprompt-spec", ".yaml").flatMap((file) =>
    parse(readFileSync(file, "utf8")).flatMap((suite) =>
      suite.tests.map((item) => ({ title: `${basename(file)} ${suite.name}: ${item.desc}`, suite, ...item })),
    ),
  );
  /** A pack cannot hold a part that the app's code fills in later. */
  const isRefused = ({ suite }) => suite.template.includes("{{section");
  const schemaFiles = (schemas = {}) =>
    Object.fromEntries(
      Object.entries(schemas).map(([name, schema]) => [`${name}.schema.json`, JSON.stringify(schema)]),
    );

  test("has 117 cases, of which we refuse 2", () => {
    expect([cases.length, cases.filter(isRefused).length]).toEqual([117, 2]);
  });

  test.each(cases)("$title", async (item) => {
    const { suite, data, options, expect: expected } = item;
    const partials = partialFiles({ ...suite.resolverPartials, ...suite.partials });
    const files = { "p.prompt": suite.template, ...partials, ...schemaFiles(suite.schemas) };
    const { pack, registry, diagnostics } = await build(files, AS_DOTPROMPT);
    if (isRefused(item))
      return expect(diagnostics[0]).toMatchObject({ severity: "error", message: expect.stringContaining("section") });
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);

    const prompt = registry.loadWithVars("p", { ...options?.input?.default, ...valuesOf({ ...suite.data, ...data }) });
    const { generation, metadata } = pack.metadata["x-promptpack"].prompts.p;
    expect(prompt.messages).toEqual(fromDotprompt(expected.messages));
    expect(prompt.outputSchema).toEqual(expected.output?.schema);
    expect(generation?.model).toBe(expected.model);
    expect(generation?.temperature ?? prompt.parameters.temperature).toBe(expected.config?.temperature);
    if (expected.input?.schema?.type === "string") expect(metadata.dotprompt.input.schema).toEqual({ type: "string" });
    expect(metadata?.dotprompt?.ext).toEqual(expected.ext);
  });
});

describe("real files", () => {
  const REFUSED = {
    "02-schema-and-config.prompt": /yaml-invalid/,
    "valid-customer-support.prompt": /role is no block/,
    "valid-greeting.prompt": /Handlebars has no operators/,
  };

  function sampleOf(schema, name) {
    const type = [schema?.type].flat()[0];
    if (schema?.enum) return schema.enum[0];
    if (type === "array") return [sampleOf(schema.items, name), sampleOf(schema.items, name)];
    if (type === "object")
      return Object.fromEntries(Object.entries(schema.properties ?? {}).map(([key, of]) => [key, sampleOf(of, key)]));
    return { number: 2.5, integer: 3, boolean: true }[type] ?? (name === "contentType" ? "video/mp4" : `(${name})`);
  }

  /** The helper that Genkit's samples define in code. */
  const list = (items = []) =>
    [items]
      .flat()
      .map((item) => `- ${item}`)
      .join("\n");

  test("Genkit's repository builds whole", async () => {
    const { pack } = await compile({ cwd: join(outside, "dotprompt/genkit"), paths: ["."] });
    expect(Object.keys(pack.prompts).length).toBeGreaterThan(25);
  });

  const files = filesIn("dotprompt", ".prompt").filter((file) => !basename(file).startsWith("_"));

  test.each(files.map((file) => [file.slice(outside.length), file]))("%s", async (_title, file) => {
    const text = readFileSync(file, "utf8");
    const partials = Object.fromEntries(
      readdirSync(dirname(file))
        .filter((name) => name.startsWith("_"))
        .map((name) => [name.slice(1, -".prompt".length), readFileSync(join(dirname(file), name), "utf8")]),
    );
    const { registry, diagnostics } = await build({ "p.prompt": text, ...partialFiles(partials) });
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    if (REFUSED[basename(file)]) return expect(stringify(errors[0], { lineWidth: 0 })).toMatch(REFUSED[basename(file)]);
    expect(errors).toEqual([]);

    // The package knows no licence above front matter, and no schema that a file only names.
    const source = text.replace(/^(?:#.*\n|\n)+(?=---)/, "");
    const schemaResolver = (name) => (name.endsWith("[]") ? { type: "array" } : { type: "object" });
    const { input } = await new Dotprompt({ schemaResolver }).renderMetadata(source);
    const withoutSchemas = source.replace(/^---\n.*?\n---/s, "---\nname: p\n---");
    const all = sampleOf(input?.schema ?? { type: "object" });
    const least = Object.fromEntries(Object.entries(all).filter(([name]) => input?.schema.required?.includes(name)));
    const messages = [{ role: "user", content: [{ text: "Earlier" }] }];
    for (const data of [{ input: all, messages, context: { state: { name: "N", userName: "U" } } }, { input: least }]) {
      const whole = { ...data, input: { ...input?.default, ...data.input } };
      const expected = await oracle(withoutSchemas, whole, partials, { list });
      const values = { ...valuesOf(data), list_ingredients: list(data.input.ingredients) };
      expect(registry.loadWithVars("p", values).messages).toEqual(expected);
    }
  });
});
