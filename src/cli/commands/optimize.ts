import { countTokens, fieldError, unifiedDiff, whyNotSavable } from "../../compiler/service.js";
import { optimizeSpec } from "../../evaluate/optimize/spec.js";
import type { FewShotExample, OptimizationStrategy } from "../../evaluate/optimize/strategies.js";
import { own } from "../../runtime/values.js";
import { plural } from "../../support/wording.js";
import { EXIT, type ExitCode, UsageError } from "../command.js";
import { MATRIX_FLAGS } from "../flags.js";
import { readDataFile } from "../input.js";
import type { SearchFlags } from "../optimize/search.js";
import { printJson, printLine, printProblem } from "../output.js";
import { projectPrompts, rewritePrompt } from "../project-prompts.js";

interface Flags extends SearchFlags {
  search?: boolean;
  strategy?: OptimizationStrategy;
  examples?: string;
}

async function readExamples(path: string): Promise<FewShotExample[]> {
  return (await readDataFile(path)).flatMap(({ value, place }) => {
    const items: unknown[] = [value].flat();
    const faulty = items.findIndex((item) => own(item, "input") === undefined || own(item, "output") === undefined);
    if (faulty < 0) return items as FewShotExample[];
    const facts = {
      field: "Each example",
      problem: "must have an input and an output",
      advice: "Write the file as a list of such pairs.",
    };
    throw fieldError(place.at(faulty), facts);
  });
}

function refuseSearchFlags(flags: Flags): void {
  const given = Object.entries(flags).filter(([, value]) => [value ?? []].flat().length > 0);
  const longs = given.map(([name]) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
  const stray = ["budget", "rewriter", "rewrite-tokens", ...MATRIX_FLAGS.map(({ long }) => long)].find((long) =>
    longs.includes(long),
  );
  if (stray) throw new UsageError(`--${stray} goes with --search.`);
}

export async function run(flags: Flags, names: string[]): Promise<ExitCode> {
  if (flags.search) return (await import("../optimize/search.js")).runSearch(flags, names);
  refuseSearchFlags(flags);
  const { strategy = "concise" } = flags;
  if ((strategy === "few_shot") !== (flags.examples !== undefined)) {
    throw new UsageError(
      "--strategy few_shot and --examples go together.",
      "The file is a list of input and output pairs.",
    );
  }
  const examples = flags.examples === undefined ? undefined : await readExamples(flags.examples);
  const { project, prompts } = await projectPrompts(flags, names);
  // A file that several packs share is shown once.
  const distinct = new Map(
    prompts.map((prompt) => [`${prompt.source.place.source.file}\n${prompt.source.name}`, prompt]),
  );

  const results = [...distinct.values()].flatMap((prompt) => {
    const { name, spec, place } = prompt.source;
    const { edits } = optimizeSpec(spec, strategy, examples);
    if (edits.length === 0) return [];
    const tokens = (side: "original" | "optimized"): number =>
      edits.reduce((sum, edit) => sum + countTokens(edit[side]), 0);
    const diff = edits.map(({ field, original, optimized }) =>
      unifiedDiff(original, optimized, [`old/${name} ${field}`, `new/${name} ${field}`]),
    );
    const obstacle = flags.write ? whyNotSavable(prompt.source) : undefined;
    if (obstacle) printProblem("error", obstacle);
    else if (flags.write)
      rewritePrompt(prompt, project.workspace.root, (current) => optimizeSpec(current, strategy, examples).spec);
    return {
      prompt: name,
      file: place.source.file,
      changes: [...new Set(edits.flatMap(({ changes }) => changes))],
      diff: diff.join(""),
      tokens: { old: tokens("original"), new: tokens("optimized") },
      written: flags.write === true && !obstacle,
    };
  });

  if (flags.json) printJson({ strategy, results });
  else {
    for (const { prompt, file, changes, diff, tokens } of results) {
      const lines = [
        `${prompt} (${file}): ${tokens.old} to ${plural(tokens.new, "token")}`,
        ...changes.map((change) => `  ${change}`),
        ...diff.split("\n"),
      ];
      for (const line of lines) printLine(line);
    }
    const summary = flags.write
      ? `Changed ${plural(results.filter(({ written }) => written).length, "prompt")}.`
      : "Nothing was written. Pass --write to apply this.";
    printLine(results.length === 0 ? "There is nothing to change." : summary);
  }
  return flags.write && results.some(({ written }) => !written) ? EXIT.failed : EXIT.ok;
}
