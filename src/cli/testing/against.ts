import { compareVersions } from "../../evaluate/tests/compare.js";
import type { Comparison } from "../../evaluate/tests/comparison.js";
import type { TestCase, TestResult } from "../../evaluate/tests/types.js";
import { listed, plural, quote } from "../../support/wording.js";
import { CommandError, UsageError } from "../command.js";
import type { ProjectFlags } from "../flags.js";
import type { HubFlags } from "../hub/flags.js";
import { print, printJson, printProblem } from "../output.js";
import { type Baseline, loadBaseline, olderVersions } from "./baseline.js";
import { comparisonMarkdown, comparisonText, isFailing, type Verdict } from "./comparison-report.js";
import type { SessionFlags, TestSession } from "./session.js";

export interface AgainstFlags extends ProjectFlags, SessionFlags, HubFlags {
  failOn?: "broken" | "worse";
  format?: "text" | "markdown" | "json";
  minPassRate?: string;
  recordResults?: boolean;
}

export interface ComparedTests {
  cases: TestCase[];
  results: TestResult[];
  oldResults: TestResult[];
  verdict: Verdict;
}

export function checkAgainstFlags({ against, failOn, format, hub, data }: AgainstFlags): void {
  const given = Object.entries({ "--fail-on": failOn, "--format": format, "--hub": hub, "--data": data });
  const [stray] = given.find(([, value]) => value !== undefined) ?? [];
  if (against === undefined && stray) throw new UsageError(`${stray} goes with --against.`);
}

function objectionsTo(comparison: Comparison, { failOn = "broken" }: AgainstFlags): string[] {
  const { models, broke, added, incomparable, errors } = comparison;
  // A test of text alone has no noise to excuse it.
  const counted = failOn === "broken" ? broke : broke.filter(({ model }) => model === undefined);
  const unpaired = [...added, ...incomparable].filter((one) => isFailing(one) && (failOn === "broken" || !one.model));
  const worse = models.filter(({ paired }) => paired?.verdict === "worse").map(({ model }) => model);
  const isBlind = incomparable.some(({ model }) => model) && models.every(({ paired }) => !paired);
  const advice = counted.some(({ model }) => model) && worse.length === 0 ? " --fail-on worse allows for noise." : "";
  return [
    errors.length > 0 && `Failed: ${plural(errors.length, "case")} could not be run.`,
    counted.length > 0 && `Failed: ${plural(counted.length, "case")} broke.${advice}`,
    unpaired.length > 0 && `Failed: ${plural(unpaired.length, "case")} without an old result did not pass.`,
    worse.length > 0 && `Failed: the pass rate of ${listed(worse)} fell by more than noise.`,
    isBlind && failOn === "worse" && "Failed: the old version can run none of the cases, so nothing was compared.",
  ].filter((line) => line !== false);
}

/** A pack that shares no prompt with the tests is the wrong one. A commit may just be older than they are. */
function casesToCompare(cases: TestCase[], baseline: Baseline, against: string): TestCase[] {
  const names = baseline.packs.flatMap(({ prompts }) => Object.keys(prompts));
  const shared = cases.filter(({ taskType }) => names.includes(taskType));
  if (shared.length === 0 && !against.startsWith("git:"))
    throw new CommandError(`${quote(against)} has none of the prompts that are tested.`, `It has ${listed(names)}.`);
  if (!baseline.isOnePrompt || shared.length === cases.length) return cases;
  const left = plural(cases.length - shared.length, "test");
  printProblem("warning", `${quote(against)} holds only ${listed(names)}, which leaves out ${left} of other prompts.`);
  return shared;
}

export async function runAgainst(
  against: string,
  all: TestCase[],
  session: TestSession,
  flags: AgainstFlags,
): Promise<ComparedTests> {
  const baseline = await loadBaseline(against, flags, session.recordingsPath);
  const cases = casesToCompare(all, baseline, against);
  const { cache, models, isLive } = session;
  const { recordings } = baseline;
  if (!isLive) cache.fallback = recordings;
  else if (!flags.fresh) cache.fallback = recordings?.exactAnswers;
  const paidBefore = cache.paid;
  const { comparison, results, oldResults } = await compareVersions(cases, olderVersions(baseline), {
    models,
    cache,
    renderOnly: flags.renderOnly,
    // These speak of every case, changed or not.
    asksUnchanged: flags.record || flags.recordResults || flags.minPassRate !== undefined,
    run: (both, options) => session.run(both, options),
  });
  const verdict = { against, comparison, asked: cache.paid - paidBefore, objections: objectionsTo(comparison, flags) };
  return { cases, results, oldResults, verdict };
}

export function printVerdict(verdict: Verdict, { json, format }: AgainstFlags): void {
  const { against, comparison, asked, objections } = verdict;
  if (json || format === "json") printJson({ ok: objections.length === 0, against, asked, objections, ...comparison });
  else print((format === "markdown" ? comparisonMarkdown : comparisonText)(verdict));
}
