import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { CLI, compare, node, processRound, type Subject } from "./measure.js";
import { scratchFolder } from "./project.js";

export const smallCompile: Subject = {
  name: "compile-small",
  work: "a new process compiles the project that init writes, with its TypeScript config, after a first run",
  run() {
    const root = scratchFolder();
    node([CLI, "init"], root);
    assert.ok(existsSync(join(root, "promptpack.config.ts")));
    return compare({ promptpack: processRound([CLI, "compile"], root), "node -e 0": processRound(["-e", "0"]) }, 15);
  },
};
