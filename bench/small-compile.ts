import { compare, processRound, type Subject } from "./measure.js";
import { coldBuild, generateProject } from "./project.js";

export const smallCompile: Subject = {
  name: "compile-small",
  work: "a new process compiles three prompts, without a config",
  run: () => compare({ promptpack: coldBuild(generateProject(3, 2)), "node -e 0": processRound(["-e", "0"]) }, 15),
};
