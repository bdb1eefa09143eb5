import assert from "node:assert/strict";
import { compare, node, peakMemory, processRound, type Subject, script } from "./measure.js";
import { COMPILE, coldBuild, generateProject } from "./project.js";

export const coldCompile: Subject = {
  name: "compile-cold",
  work: "a new process compiles 1,000 prompts and 200 fragments",
  async run() {
    const root = generateProject(1000, 200);
    const parse = [script("parse-yaml.js")];
    assert.equal(Number(node(parse, root)), 1200);
    const sides = { promptpack: coldBuild(root), "read and parse YAML": processRound(parse, root) };
    return [
      ...(await compare(sides, 11)),
      `Peak memory: ${peakMemory(COMPILE, root)}, against ${peakMemory(parse, root)}`,
    ];
  },
};
