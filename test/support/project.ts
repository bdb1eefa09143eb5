import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { MemoryRepository, PackCompiler } from "../../src/compiler/index.js";
import { BothBackEnds } from "./generated.js";

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

/** A folder with these files, which is removed when the test ends. */
export function tempProject(files = {}, name = "project") {
  const parent = mkdtempSync(join(tmpdir(), "promptpack-"));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  mkdirSync(join(parent, name));
  return writeFiles(join(parent, name), files);
}

/** A pack whose one prompt, `p`, has this spec or this template. */
export function packOf(spec, { fragments, tools, files, ...options } = {}) {
  const fields = typeof spec === "string" ? { system_template: spec } : spec;
  const prompts = [{ kind: "PromptConfig", spec: { task_type: "p", ...fields } }];
  return new PackCompiler(new MemoryRepository({ prompts, fragments, tools, files })).compileFromRegistry(options);
}

export const packOfFiles = (files, options) =>
  new PackCompiler(new MemoryRepository({ files })).compileFromRegistry(options);

/** Through JSON, as a pack reaches a service. */
export const open = (pack, options) => new BothBackEnds(JSON.parse(JSON.stringify(pack)), options);

export const render = (spec, vars = {}, { model, ...options } = {}) =>
  open(packOf(spec, options)).loadWithVars("p", vars, model).systemPrompt;

/** The codes of the diagnostics that a build throws. */
export function codesOf(build) {
  try {
    build();
  } catch (error) {
    if (error.diagnostics) return error.diagnostics.map(({ code }) => code);
    throw error;
  }
  return [];
}
