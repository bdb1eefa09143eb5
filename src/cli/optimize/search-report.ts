import { type PromptSource, unifiedDiff } from "../../compiler/service.js";
import type { SearchResult, Trial } from "../../evaluate/optimize/search/types.js";
import { templatesOf } from "../../evaluate/optimize/spec.js";
import { plural, printable } from "../../support/wording.js";
import { unifiedText } from "../diff-report.js";
import type { JsonFlag } from "../flags.js";
import { print, printJson, printLine } from "../output.js";
import { figureLines } from "../testing/comparison-report.js";
import { percent } from "../testing/report.js";

interface Outcome {
  source: PromptSource;
  budget: number;
  result: SearchResult;
  written: boolean;
}

const nameOf = (steps: string[]): string => steps.join(" + ") || "original";

export function printTrial({ steps, passRate, rejection }: Trial): void {
  const outcome = passRate === undefined ? `dropped: ${rejection}` : `${percent(passRate)} of the choosing cases`;
  process.stderr.write(`${printable(`${nameOf(steps)}: ${outcome}`)}\n`);
}

const unrunOf = ({ winner }: SearchResult) =>
  winner ? [...winner.heldOut.errors, ...winner.heldOut.incomparable] : [];

/** A fault, and not the cases, may be why there is no gain. */
export const isIncomplete = (result: SearchResult): boolean =>
  !result.winner?.holds && (unrunOf(result).length > 0 || result.trials.some(({ isProviderFault }) => isProviderFault));

function diffOf({ source: { name, spec }, result: { winner } }: Outcome): string {
  const olds = templatesOf(spec);
  return templatesOf(winner?.spec ?? spec)
    .map(({ field, text }, index) => ({ field, text, old: olds[index]?.text ?? "" }))
    .filter(({ old, text }) => old !== text)
    .map(({ field, old, text }) => unifiedDiff(old, text, [`old/${name} ${field}`, `new/${name} ${field}`]))
    .join("");
}

function conclusion({ result, written, source }: Outcome): string {
  const { winner, trials } = result;
  const [unrun, ...others] = unrunOf(result);
  if (written) return `The gain holds, and was written to ${source.place.source.file}.`;
  if (winner?.holds) return "The gain holds. To apply it, run this again with --write: for a day, no call is repeated.";
  if (unrun) {
    const [reason] =
      unrun.new.text === undefined ? unrun.new.failures : [...(unrun.old?.failures ?? []), ...unrun.new.failures];
    return `Nothing was written, because ${plural(others.length + 1, "held-out case")} could not be run. ${reason}`;
  }
  if (winner) return "Nothing was written, because the gain does not hold on the held-out cases.";
  if (trials[0]?.passRate === 1) return "The prompt passes all the choosing cases, so there is nothing to search for.";
  return "Nothing was written, because no candidate beat the original.";
}

export function printSearch(outcome: Outcome, { json }: JsonFlag): void {
  const { source, budget, result, written } = outcome;
  const { sizes, calls, trials, winner } = result;
  const diff = diffOf(outcome);
  const figures = winner?.heldOut.models[0];
  if (json) {
    const best = winner && { steps: winner.steps, diff, heldOut: figures, holds: winner.holds };
    const { name: prompt, place } = source;
    printJson({
      ok: !isIncomplete(result),
      prompt,
      file: place.source.file,
      budget,
      calls,
      sizes,
      trials,
      winner: best,
      written,
    });
    return;
  }
  const unused = sizes.unused > 0 ? ` The budget leaves out ${sizes.unused} more.` : "";
  printLine(`${source.name}: tried ${plural(trials.length - 1, "candidate")} in ${calls} of ${budget} calls.`);
  printLine(
    `Cases: ${sizes.learning} to learn from, ${sizes.choosing} to choose on, ${sizes.heldOut} held out.${unused}`,
  );
  if (winner && figures) {
    printLine(`Best: ${nameOf(winner.steps)}`);
    print(`\n${unifiedText(diff)}\nOn the held-out cases\n`);
    for (const line of [...figureLines(figures), ""]) printLine(line);
  }
  printLine(conclusion(outcome));
  if (isIncomplete(result)) printLine("The search is incomplete, because a request failed.");
}
