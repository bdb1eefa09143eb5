import { readPairs } from "../../compiler/service.js";
import { type EvaluationCriteria, getDefaultCriteria, SCORES_NOTICE } from "../../evaluate/score/criteria.js";
import { comparisonOf, type EvaluationResult, type Pair, PromptEvaluator } from "../../evaluate/score/evaluator.js";
import { judgeCriteria } from "../../evaluate/score/judge.js";
import { quote, suggest } from "../../support/wording.js";
import { splitAssignments } from "../assignments.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { JsonFlag, ProviderFlags } from "../flags.js";
import { readInput } from "../input.js";
import { printJson, printLine } from "../output.js";
import { providerFrom } from "../provider.js";

interface Flags extends ProviderFlags, JsonFlag {
  prompt?: string;
  response?: string[];
  weight?: string[];
  rubric?: string;
  model?: string;
  minScore?: string;
}

function numberOf(flag: string, text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new UsageError(`${flag} takes a number, 0 or more, not ${quote(text)}.`);
}

function criteriaOf(flags: Flags): EvaluationCriteria[] {
  const { rubric, model } = flags;
  const criteria = [
    ...getDefaultCriteria(),
    ...(rubric ? [judgeCriteria({ rubric, model, provider: providerFrom(flags) })] : []),
  ];
  for (const [name, weight] of splitAssignments(flags.weight)) {
    const criterion = criteria.find((candidate) => candidate.name === name);
    if (!criterion)
      throw new UsageError(
        `There is no criterion ${quote(name)}.`,
        suggest(
          name,
          criteria.map((other) => other.name),
        ),
      );
    criterion.weight = numberOf("--weight", weight);
  }
  return criteria;
}

function printTable(results: EvaluationResult[]): void {
  const names = [...Object.keys(results[0]?.scores ?? {}), "weighted"];
  const width = String(results.length).length;
  printLine(["#".padEnd(width), ...names, "response"].join("  "));
  results.forEach(({ scores, weightedScore, response }, index) => {
    const cells = names.map((name) => (scores[name] ?? weightedScore).toFixed(4).padStart(name.length));
    printLine([`${index + 1}`.padEnd(width), ...cells, quote(response)].join("  "));
  });
}

export async function run(flags: Flags, files: string[]): Promise<ExitCode> {
  const { prompt, response: responses = [] } = flags;
  if ((prompt === undefined) !== (responses.length === 0) || responses.length + files.length === 0) {
    throw new UsageError(
      "There is nothing to score.",
      "Give --prompt and one or more --response, or a file of such pairs.",
    );
  }
  const least = numberOf("--min-score", flags.minScore ?? "0");
  const evaluator = new PromptEvaluator(criteriaOf(flags));
  const pairs = [
    ...responses.map((response): Pair => [prompt ?? "", response]),
    ...(await Promise.all(files.map((file) => readInput(file, readPairs)))).flat(),
  ];
  if (pairs.length === 0) throw new CommandError("The files hold no pairs to score.");
  const results = await evaluator.evaluateBatchAsync(pairs);
  const comparison = comparisonOf(results);
  const { mean, stdev, min } = comparison.statistics;
  if (flags.json) printJson({ ok: min >= least, notice: SCORES_NOTICE, ...comparison, results });
  else {
    printTable(results);
    printLine("");
    if (results.length > 1)
      printLine(`Best: ${(comparison.bestIndex ?? 0) + 1}. Mean ${mean}, standard deviation ${stdev}.`);
    if (min < least) printLine(`The lowest score, ${min}, is below ${least}.`);
    printLine(SCORES_NOTICE);
  }
  return min >= least ? EXIT.ok : EXIT.failed;
}
