import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, node, type Subject } from "./measure.js";
import { COMPILE, coldBuild, generateProject } from "./project.js";

const PROMPTS = 1000;

/** packc has no named fragments, so both tools get the prompts without theirs, and one arena config that lists them. */
function arenaProject(): string {
  const root = generateProject(PROMPTS, 1);
  rmSync(join(root, "fragments"), { recursive: true });
  const files = readdirSync(join(root, "prompts")).map((name) => ({ id: name.slice(0, -5), file: `prompts/${name}` }));
  for (const { file } of files) {
    const path = join(root, file);
    writeFileSync(path, readFileSync(path, "utf8").replace(/^ *\{\{> \w+\}\}\n/gm, ""));
  }
  const arena = {
    apiVersion: "promptkit.altairalabs.ai/v1alpha1",
    kind: "Arena",
    metadata: { name: "bench" },
    spec: { prompt_configs: files, providers: [], defaults: {} },
  };
  writeFileSync(join(root, "config.arena.yaml"), JSON.stringify(arena, null, 2));
  node(COMPILE, root);
  return root;
}

export const againstPackc: Subject = {
  name: "compile-packc",
  work: "promptpack and PromptKit's packc compile the same 1,000 manifests",
  async run() {
    const version = spawnSync("packc", ["version"], { encoding: "utf8" });
    if (version.error) return ["Skipped: packc is not on the PATH."];
    const cwd = arenaProject();
    const packc = (): number => {
      const start = performance.now();
      execFileSync("packc", ["compile", "-c", "config.arena.yaml", "-o", "packc.json", "--id", "bench"], { cwd });
      const elapsed = performance.now() - start;
      assert.equal(Object.keys(JSON.parse(readFileSync(join(cwd, "packc.json"), "utf8")).prompts).length, PROMPTS);
      rmSync(join(cwd, "packc.json"));
      return elapsed;
    };
    return [...(await compare({ promptpack: coldBuild(cwd), packc }, 5)), version.stdout.trim()];
  },
};
