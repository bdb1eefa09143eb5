import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { declaring, packOf } from "./packs.js";

const bundleOf = (names) =>
  buildSync({
    stdin: { contents: `export ${names} from "promptpack";`, resolveDir: "." },
    bundle: true,
    minify: true,
    platform: "browser",
    format: "esm",
    write: false,
  }).outputFiles[0];
const bundle = bundleOf("*");

test("the whole runtime is under 10 kB, minified and gzipped", () => {
  expect(gzipSync(bundle.contents, { level: 9 }).length).toBeLessThan(10_000);
});

test("an app that has its pack in its bundle leaves the loader out", () => {
  expect(bundle.text).toContain("pack-unreadable");
  expect(bundleOf("{ Registry }").text).not.toContain("pack-unreadable");
});

test("it renders and validates where code cannot be generated", () => {
  const pack = packOf(
    "{{#each list}}{{upper this}}{{/each}} {{n}}",
    declaring({ name: "n", type: "number", validation: { maximum: 5 } }),
  );
  const script = `
    const { loadPack } = await import("data:text/javascript;base64,${Buffer.from(bundle.contents).toString("base64")}");
    const registry = await loadPack(${JSON.stringify(pack)});
    const render = (n) => registry.loadWithVars("p", { list: ["a", "b"], n }).systemPrompt;
    for (const action of [() => render("5"), () => render(6), () => new Function("")]) {
      try { console.log(action()); } catch (error) { console.log(error.code ?? error.name); }
    }`;
  const flags = ["--disallow-code-generation-from-strings", "--input-type=module"];
  expect(execFileSync(process.execPath, flags, { input: script, encoding: "utf8" })).toBe(
    "AB 5\nvariable-invalid\nEvalError\n",
  );
});
