import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { CLI, compare, env, node, processRound, type Subject, script } from "./measure.js";
import { COMPILE, coldBuild, generateProject, PACK_FILE } from "./project.js";

const MODULE = ["--module", "module"];

export const watchEdit: Subject = {
  name: "watch-edit",
  work: "under compile --watch with 1,000 prompts, from saving one to the new pack and module on disk",
  async run() {
    const [root, coldRoot] = [generateProject(1000, 200), generateProject(1000, 200)];
    const child = spawn(process.execPath, [CLI, "compile", "--watch", "--id", "bench", ...MODULE], { cwd: root, env });
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    // Of a build's lines, the module's is the last.
    const written = async (): Promise<void> => {
      for (const expected of [/^Wrote dist/, /^Wrote module/]) assert.match((await lines.next()).value, expected);
    };
    const file = join(root, "prompts/task-7.yaml");
    const original = readFileSync(file, "utf8");
    let edits = 0;
    const save = async (): Promise<number> => {
      const start = performance.now();
      writeFileSync(file, original.replace("You work", `Edit ${++edits}. You work`));
      await written();
      const elapsed = performance.now() - start;
      for (const output of ["dist/bench.pack.json", "module/task7.js"])
        assert.ok(readFileSync(join(root, output), "utf8").includes(`Edit ${edits}.`));
      await delay(300);
      return elapsed;
    };
    const coldModule = (): number | Promise<number> => {
      for (const output of [PACK_FILE, "module"]) rmSync(join(coldRoot, output), { recursive: true, force: true });
      return processRound([...COMPILE, ...MODULE], coldRoot)();
    };
    try {
      await Promise.all([written(), once(child.stderr, "data")]);
      const sides = { "watch mode": save, "cold build": coldModule, "cold, without a module": coldBuild(coldRoot) };
      const results = await compare(sides, 11);
      const heaps = node(
        ["--expose-gc", script("watch-memory.js"), import.meta.resolve("promptpack/compiler")],
        coldRoot,
      );
      return [...results, `Heap after each 100 of 500 edits: ${heaps.trim()} MB`];
    } finally {
      child.kill();
    }
  },
};
