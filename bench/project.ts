import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLI, node, processRound, type Round } from "./measure.js";

const SENTENCES = [
  "Answer in plain words, and say what you do not know.",
  "Look up the order before you promise a date or a refund.",
  "Ask one question at a time, and wait for the answer.",
  "Never ask for a password or a full card number.",
  "Quote the policy that applies, then say what happens next.",
  "Hand over to the billing team if a charge is disputed.",
  "Keep each reply short enough to read on a phone.",
];

/** The same lines for the same seed. */
export const prose = (lines: number, seed: number, lineBreak = "\n"): string =>
  Array.from({ length: lines }, (_, line) => SENTENCES[(seed + line) % SENTENCES.length]).join(lineBreak);

const fragment = (index: number): string => `apiVersion: promptkit.altairalabs.ai/v1alpha1
kind: Fragment
metadata:
  name: rules_${index}
spec:
  version: 1.0.0
  description: Rules for team ${index}.
  content: |
    Rules of team ${index} at {{company}}:
    ${prose(5, index, "\n    ")}
`;

const prompt = (index: number, fragments: number): string => `apiVersion: promptkit.altairalabs.ai/v1alpha1
kind: PromptConfig
metadata:
  name: task-${index}
spec:
  task_type: task-${index}
  version: 1.${index}.0
  description: Answers the questions of queue ${index}.
  system_template: |
    You work in queue ${index} at {{company}}, and you are helping {{customer}}.
    ${prose(8, index, "\n    ")}

    {{> rules_${index % fragments}}}

    The customer is on the {{plan}} plan. Use at most {{max_words}} words.
    ${prose(8, index + 3, "\n    ")}

    {{> rules_${(index + 1) % fragments}}}
  variables:
    - name: company
      type: string
      description: The name that customers know.
    - name: customer
      type: string
      validation:
        max_length: 80
    - name: plan
      type: string
      default: free
      validation:
        enum: [free, team, enterprise]
    - name: max_words
      type: number
      default: 120
  parameters:
    temperature: 0.3
    max_tokens: 800
  model_overrides:
    claude-*:
      system_template_suffix: Think before you answer.
`;

const SCRATCH = mkdtempSync(join(tmpdir(), "promptpack-bench-"));
process.once("exit", () => rmSync(SCRATCH, { recursive: true }));

/** A new folder in which the built package is installed. It lasts until exit. */
export function scratchFolder(): string {
  const root = mkdtempSync(join(SCRATCH, "project-"));
  mkdirSync(join(root, "node_modules"));
  symlinkSync(join(import.meta.dirname, ".."), join(root, "node_modules/promptpack"), "junction");
  return root;
}

export const PACK_FILE = "out/bench.pack.json";
export const COMPILE = [CLI, "compile", "--id", "bench", "--out", PACK_FILE];

/** Times a compile that finds no earlier pack, since an unchanged one would not be written. */
export const coldBuild =
  (root: string): Round =>
  () => {
    rmSync(join(root, PACK_FILE));
    return processRound(COMPILE, root)();
  };

/** Writes a project without a config, checks that it compiles whole, and gives its folder, which lasts until exit. */
export function generateProject(prompts: number, fragments: number): string {
  const root = scratchFolder();
  for (const folder of ["prompts", "fragments"]) mkdirSync(join(root, folder));
  for (let index = 0; index < prompts; index++) {
    writeFileSync(join(root, `prompts/task-${index}.yaml`), prompt(index, fragments));
  }
  for (let index = 0; index < fragments; index++) {
    writeFileSync(join(root, `fragments/rules_${index}.yaml`), fragment(index));
  }

  node(COMPILE, root);
  const pack = JSON.parse(readFileSync(join(root, PACK_FILE), "utf8"));
  assert.equal(Object.keys(pack.prompts).length, prompts);
  assert.match(pack.prompts["task-0"].system_template, /Rules of team 0/);
  return root;
}
