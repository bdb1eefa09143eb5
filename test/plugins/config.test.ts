import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withPromptpack } from "../../dist/lib/next.js";
import { installedApp } from "../support/app.js";
import { writeFiles } from "../support/project.js";
import { BUNDLERS } from "./bundlers.js";

const APP = {
  "promptpack.config.json": '{ "id": "app", "module": "generated" }',
  "prompts/greet.md": "Hello, {{name}}.",
  "main.js": 'import { greet } from "./generated/index.js";\nconsole.log(greet({ name: "Acme" }).systemPrompt);',
};
const MISSPELT = { "prompts/greet.md": "---\nvariables: [{ name: name }]\n---\n{{name}} {{nmae}}" };

describe.each(Object.entries(BUNDLERS))("%s", (_name, { build }) => {
  test("the config's module is written before the app is read, and strict fails on a warning", async () => {
    const root = installedApp(APP);
    expect((await build(root)).errors).toEqual([]);
    expect(execFileSync(process.execPath, [join(root, "out/main.mjs")], { encoding: "utf8" })).toBe("Hello, Acme.\n");
    writeFiles(root, MISSPELT);
    expect((await build(root, { strict: true })).errors[0].text).toContain('"nmae" is not declared');
  });
});

describe("withPromptpack", () => {
  const load = (phase, config, options) => withPromptpack(config, options)(phase, { defaultConfig: {} });

  test("a build compiles, and adds the pack to the files that the app traces", async () => {
    const root = installedApp(APP);
    const own = async (phase) => ({ env: { phase }, outputFileTracingIncludes: { "/*": ["a"], "/b": ["b"] } });
    expect(await load("phase-production-build", own, { root })).toEqual({
      env: { phase: "phase-production-build" },
      outputFileTracingIncludes: { "/*": ["a", "./dist/app.pack.json"], "/b": ["b"] },
    });
    expect(readFileSync(join(root, "generated/index.js"), "utf8")).toContain("greet");
  });

  test("an error fails a build and writes nothing, and a server compiles nothing", async () => {
    const root = installedApp({ ...APP, ...MISSPELT });
    await expect(load("phase-production-build", {}, { root, strict: true })).rejects.toThrow("prompts/greet.md:4:");
    expect(await load("phase-production-server", undefined, { root })).toEqual({});
    expect(existsSync(join(root, "generated"))).toBe(false);
  });

  test("a CommonJS process that only loads the config in development ends", () => {
    const root = installedApp(APP);
    const code =
      'require("promptpack/next").withPromptpack({})("phase-development-server").then(() => console.log("loaded"))';
    expect(execFileSync(process.execPath, ["-e", code], { cwd: root, encoding: "utf8", timeout: 30_000 })).toBe(
      "loaded\n",
    );
    expect(existsSync(join(root, "generated/index.js"))).toBe(true);
  });
});
