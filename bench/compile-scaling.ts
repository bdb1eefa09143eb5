import { compare, peakMemory, type Subject } from "./measure.js";
import { COMPILE, coldBuild, generateProject } from "./project.js";

export const compileScaling: Subject = {
  name: "compile-scaling",
  work: "ten times the prompts and ten times the fragments",
  async run() {
    const large = generateProject(10_000, 2000);
    const sides = {
      "10,000 prompts": coldBuild(large),
      "1,000 prompts": coldBuild(generateProject(1000, 200)),
    };
    return [...(await compare(sides, 3)), `Peak memory for 10,000: ${peakMemory(COMPILE, large)}`];
  },
};
