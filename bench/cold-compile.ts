import assert from "node:assert/strict";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { compare, node, peakMemory, processRound, type Subject, script } from "./measure.js";
import { COMPILE, coldBuild, generateProject, scratchFolder } from "./project.js";

/** Our YAML reader is not exported, so its script is bundled from the source. */
function ownReader(): string {
  const outfile = join(scratchFolder(), "read-yaml.mjs");
  buildSync({ entryPoints: [script("read-yaml.js")], outfile, bundle: true, platform: "node", format: "esm" });
  return outfile;
}

export const coldCompile: Subject = {
  name: "compile-cold",
  work: "a new process compiles 1,000 prompts and 200 fragments",
  async run() {
    const root = generateProject(1000, 200);
    const parse = [script("parse-yaml.js")];
    assert.equal(Number(node(parse, root)), 1200);
    const read = [ownReader()];
    assert.equal(Number(node(read, root)), 1200);
    const sides = {
      promptpack: coldBuild(root),
      "the yaml package": processRound(parse, root),
      "our own reader": processRound(read, root),
    };
    return [
      ...(await compare(sides, 11)),
      `Peak memory: ${peakMemory(COMPILE, root)}, against ${peakMemory(parse, root)}`,
    ];
  },
};
