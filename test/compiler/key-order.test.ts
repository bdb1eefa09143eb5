import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { diffPacks, FileRepository, validate } from "../../src/compiler/index.js";
import { openHub } from "../../src/hub/hub.js";
import { canonicalHash, canonicalJson, hashedContent } from "../../src/runtime/integrity.js";
import { packOf, tempProject } from "../support/project.js";

const KEYS = ["reasoning", "verdict"];
const SWAPPED = ["verdict", "reasoning"];

const objectOf = (keys, value) => Object.fromEntries(keys.map((key) => [key, value]));
const schemaOf = (keys) => ({ type: "object", properties: objectOf(keys, { type: "string" }) });
const withVariable = (variable) => packOf({ system_template: "{{json v}}", variables: [{ name: "v", ...variable }] });
const withOutput = (schema) => packOf({ system_template: "Judge.", output_schema: schema });
const withSection = (section) => packOf({ sections: { s: section }, assembly_order: ["s.text"] });
const extensionOf = (pack) => pack.metadata["x-promptpack"];

const PACKS = {
  "an output schema": (keys) => withOutput(schemaOf(keys)),
  "a nested schema": (keys) => withOutput({ type: "object", properties: { all: { items: schemaOf(keys) } } }),
  "a tool's schema": (keys) =>
    packOf(
      { system_template: "Judge.", allowed_tools: ["t"] },
      { tools: { t: { description: "Files it.", input_schema: schemaOf(keys) } } },
    ),
  "a default": (keys) => withVariable({ type: "object", default: objectOf(keys, 1) }),
  "a default's items": (keys) => withVariable({ type: "array", default: [objectOf(keys, 1)] }),
  "a section's default": (keys) =>
    withSection({ items: [{ text: "{v}" }], template_vars: ["v"], template_var_defaults: { v: objectOf(keys, 1) } }),
  "a section's item": (keys) => withSection({ items: [{ text: objectOf(keys, 1) }] }),
};

/** The pack as a compiler that records no order writes it. */
async function withoutRecord(pack) {
  const copy = JSON.parse(JSON.stringify(pack, (key, value) => (key === "key_order" ? undefined : value)));
  extensionOf(copy).integrity = await canonicalHash(hashedContent(copy));
  return copy;
}

async function emptyHub() {
  const hub = await openHub({ data: tempProject() });
  onTestFinished(() => hub.close());
  const publish = async (pack) => (await hub.publish({ namespace: "acme", name: "all", kind: "pack", pack })).created;
  return { hub, publish };
}

describe.each(Object.entries(PACKS))("another order of keys in %s", (_where, build) => {
  test("gives the prompt and the pack other hashes, which verify", () => {
    const [old, next] = [KEYS, SWAPPED].map(build);
    expect(extensionOf(next).integrity).not.toBe(extensionOf(old).integrity);
    expect(extensionOf(next).prompts.p.hash).not.toBe(extensionOf(old).prompts.p.hash);
    expect(extensionOf(next).format).toBe(1);
    expect(validate(JSON.parse(JSON.stringify(next)))).toEqual([]);
  });

  test("is a patch, even against a pack that records no order", async () => {
    const old = await withoutRecord(build(KEYS));
    expect(diffPacks(old, build(KEYS))).toEqual({ bump: "none", changes: [] });
    const { bump, changes } = diffPacks(old, build(SWAPPED));
    expect(bump).toBe("patch");
    expect(changes.at(-1).message).toContain('"verdict" now comes before "reasoning"');
  });

  test("is a new version on a hub, and is what a pull gives", async () => {
    const { hub, publish } = await emptyHub();
    expect(await publish(await withoutRecord(build(KEYS)))).toBe(true);
    expect(await publish(build(KEYS))).toBe(false);
    expect(await publish(build(SWAPPED))).toBe(true);
    const { pack } = await hub.pull("acme/all");
    expect(diffPacks(build(SWAPPED), pack).changes).toEqual([]);
    expect(validate(pack)).toEqual([]);
  });
});

test("the order of keys that no model reads is no change", () => {
  const [old, next] = [KEYS, SWAPPED].map((keys) => packOf({ system_template: "Hi", metadata: objectOf(keys, 1) }));
  expect(extensionOf(next).integrity).toBe(extensionOf(old).integrity);
});

test("validate warns of a pack whose keys were sorted after the build", () => {
  const sorted = JSON.parse(canonicalJson(withOutput(schemaOf(SWAPPED))));
  expect(validate(sorted)).toMatchObject([{ code: "key-order-changed", severity: "warning" }]);
});

test("a save writes another order of keys, and their comments move with them", () => {
  const source = (lines) => `---\noutput_schema:\n  type: object\n  properties:\n${lines.join("")}---\nJudge.\n`;
  const lines = KEYS.map((key) => `    ${key}: { type: string } # The ${key}.\n`);
  const root = tempProject({ "prompts/p.md": source(lines) });
  const repository = new FileRepository(root);
  const prompt = repository.loadPrompt("p");
  repository.savePrompt({ ...prompt, spec: { ...prompt.spec, output_schema: schemaOf(SWAPPED) } });
  expect(readFileSync(join(root, "prompts/p.md"), "utf8")).toBe(source(lines.toReversed()));
});
