import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, compare, node, peakMemory, processRound, type Subject } from "./measure.js";
import { scratchFolder } from "./project.js";

const PROMPT = `---
tests:
  - cases: triage.csv
    response: { contains: "{{queue}}" }
---
Sort the ticket of {{customer}} into billing or delivery.
`;

/** The mock provider repeats its prompt, so every case passes. */
function recordedProject(cases: number): string {
  const root = scratchFolder();
  const rows = Array.from(
    { length: cases },
    (_, index) => `Customer ${index},"Order ${index}, charged twice.",billing\n`,
  );
  mkdirSync(join(root, "prompts"));
  writeFileSync(join(root, "prompts/triage.md"), PROMPT);
  writeFileSync(join(root, "prompts/triage.csv"), `customer,input,queue\n${rows.join("")}`);
  node([CLI, "test", "--provider", "mock", "--model", "demo", "--record"], root);
  return root;
}

export const testReplay: Subject = {
  name: "test-replay",
  work: "promptpack test on a table of cases, from recorded answers",
  async run() {
    const large = recordedProject(10_000);
    const sides = {
      "10,000 cases": processRound([CLI, "test"], large),
      "1,000 cases": processRound([CLI, "test"], recordedProject(1000)),
    };
    return [...(await compare(sides, 3)), `Peak memory for 10,000: ${peakMemory([CLI, "test"], large)}`];
  },
};
