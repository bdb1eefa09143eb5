import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { CLI, compare, node, type Subject, script } from "./measure.js";
import { coldBuild, generateProject } from "./project.js";

export const watchEdit: Subject = {
  name: "watch-edit",
  work: "under compile --watch with 1,000 prompts, from saving one to the new pack on disk",
  async run() {
    const [root, coldRoot] = [generateProject(1000, 200), generateProject(1000, 200)];
    const child = spawn(process.execPath, [CLI, "compile", "--watch", "--id", "bench"], { cwd: root });
    const file = join(root, "prompts/task-7.yaml");
    const original = readFileSync(file, "utf8");
    let edits = 0;
    const save = async (): Promise<number> => {
      const start = performance.now();
      writeFileSync(file, original.replace("You work", `Edit ${++edits}. You work`));
      await once(child.stdout, "data");
      const elapsed = performance.now() - start;
      assert.ok(readFileSync(join(root, "dist/bench.pack.json"), "utf8").includes(`Edit ${edits}.`));
      await delay(300);
      return elapsed;
    };
    try {
      await Promise.all([once(child.stdout, "data"), once(child.stderr, "data")]);
      const lines = await compare({ "watch mode": save, "cold build": coldBuild(coldRoot) }, 11);
      const heaps = node(
        ["--expose-gc", script("watch-memory.js"), import.meta.resolve("promptpack/compiler")],
        coldRoot,
      );
      return [...lines, `Heap after each 100 of 500 edits: ${heaps.trim()} MB`];
    } finally {
      child.kill();
    }
  },
};
