import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Dotprompt } from "dotprompt";
import Handlebars from "handlebars";
import type { PackVariable } from "../src/format/index.js";
import type * as Runtime from "../src/runtime/index.js";
import { CLI, compare, node, type Round } from "./measure.js";
import { scratchFolder } from "./project.js";

const ROUND_MS = 40;
const BATCHES_PER_CLOCK_READ = 50;

interface Work<Vars> {
  template: string;
  variables: PackVariable[];
  /** Several, so that no side can keep one result. */
  inputs: Vars[];
  /** The same text, written by hand. */
  literal(vars: Vars): string;
}

/** V8 joins strings lazily. Reading a character makes it copy them into one, as sending a request would. */
export const flatten = (text: string): number => text.charCodeAt(text.length >> 1);

export function renderRound<Vars>(render: (vars: Vars) => string | Promise<string>, inputs: Vars[]): Round {
  return async () => {
    const start = performance.now();
    let calls = 0;
    let checksum = 0;
    while (performance.now() - start < ROUND_MS) {
      for (let batch = 0; batch < BATCHES_PER_CLOCK_READ; batch++) {
        for (const vars of inputs) {
          const text = render(vars);
          checksum += flatten(typeof text === "string" ? text : await text);
          calls++;
        }
      }
    }
    const elapsed = performance.now() - start;
    assert.ok(checksum > 0);
    return elapsed / calls;
  };
}

/** Times a prompt's generated function, as `--module` writes it and with all its checks, against the literal. */
export async function compareModule<Vars extends Record<string, unknown>>(work: Work<Vars>): Promise<string[]> {
  const { template, variables, inputs, literal } = work;
  const root = scratchFolder();
  const spec = { task_type: "support", system_template: template, variables };
  mkdirSync(join(root, "prompts"));
  writeFileSync(join(root, "prompts/support.json"), JSON.stringify({ kind: "PromptConfig", spec }));
  node([CLI, "compile", "--module", "module"], root);
  const { support } = await import(pathToFileURL(join(root, "module/index.js")).href);
  const generated = (vars: Vars): string => support(vars).systemPrompt;
  for (const vars of inputs) assert.equal(generated(vars), literal(vars));
  return compare({ module: renderRound(generated, inputs), "template literal": renderRound(literal, inputs) }, 41);
}

/** Times one template in each renderer. Each has compiled it beforehand, and only promptpack checks the values. */
export async function compareRenderers<Vars extends Record<string, unknown>>(work: Work<Vars>): Promise<string[]> {
  const { template, variables, inputs, literal } = work;
  const { Registry }: typeof Runtime = await import(import.meta.resolve("promptpack"));
  const registry = new Registry({ prompts: { support: { version: "1.0.0", system_template: template, variables } } });
  const handlebars = Handlebars.compile(template, { noEscape: true });
  const dotprompt = await new Dotprompt().compile(template);

  const renderers: Record<string, (vars: Vars) => string | Promise<string>> = {
    promptpack: (vars) => registry.loadWithVars("support", vars).systemPrompt,
    "template literal": literal,
    "compiled Handlebars": (vars) => handlebars(vars),
    dotprompt: async (input) => (await dotprompt({ input })).messages[0]?.content[0]?.text ?? "",
  };
  const sides: Record<string, Round> = {};
  for (const [name, render] of Object.entries(renderers)) {
    for (const vars of inputs) assert.equal(await render(vars), literal(vars), `${name} renders another text`);
    sides[name] = renderRound(render, inputs);
  }
  return [...(await compare(sides, 21)), `The template has ${Buffer.byteLength(template)} bytes.`];
}
