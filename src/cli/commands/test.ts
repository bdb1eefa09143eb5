import { resolve } from "node:path";
import { loadTestCases, type WorkspaceBuild } from "../../compiler/service.js";
import { SCORES_NOTICE } from "../../evaluate/score/criteria.js";
import { isJunitReport, junitReport } from "../../evaluate/tests/junit.js";
import { summarize } from "../../evaluate/tests/summary.js";
import { hasFailed, type TestCase, type TestResult } from "../../evaluate/tests/types.js";
import { quote } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import { printJson, printLine, printProblem } from "../output.js";
import { buildProject, compileOptions } from "../project.js";
import { type ProjectPrompt, promptsOf, rewritePrompt } from "../project-prompts.js";
import { saveRecordings, warnOfUnknownOrder } from "../recordings-file.js";
import { withResults } from "../test-results.js";
import { type AgainstFlags, checkAgainstFlags, printVerdict, runAgainst } from "../testing/against.js";
import { htmlReport, isHtmlReport, type Report } from "../testing/html/page.js";
import { modelSummaries, printResults, printWarnings, withCellNames } from "../testing/report.js";
import { TestSession } from "../testing/session.js";
import { readPassRate, shortfalls } from "../testing/threshold.js";
import { checkReplaceable, writing } from "../write.js";

interface Flags extends AgainstFlags {
  filter?: string;
  prune?: boolean;
  html?: string;
  junit?: string;
  watch?: boolean;
}

function selected(cases: TestCase[], filter = ""): TestCase[] {
  if (cases.length === 0) throw new CommandError("There are no tests to run.", "Add a list of tests to a prompt.");
  const plain = (text: string): string => text.normalize("NFC").toLowerCase();
  const chosen = cases.filter(({ taskType, name }) => plain(`${taskType}: ${name}`).includes(plain(filter)));
  if (chosen.length > 0) return chosen;
  const example = `${cases[0]?.taskType}: ${cases[0]?.name}`;
  throw new CommandError(`No test's name holds ${quote(filter)}.`, `The names are like ${quote(example)}.`);
}

/** Prints the results, and says whether the run succeeds. */
function report(flags: Flags, tested: Report): boolean {
  const { cases, results, models, verdict } = tested;
  const least = readPassRate(flags.minPassRate);
  const summaries = modelSummaries(results, cases, models);
  const lacks = least === undefined ? [] : shortfalls(results, cases, summaries, least);
  const ok = least === undefined ? !results.some(hasFailed) : lacks.length === 0;
  const named = withCellNames(results, cases, models);
  verdict?.objections.push(...lacks);
  const { junit, html } = flags;
  if (html !== undefined) writing(html, () => writeAtomically(resolve(html), htmlReport(tested)));
  if (junit !== undefined) writing(junit, () => writeAtomically(resolve(junit), junitReport(named)));
  printWarnings(named);
  if (verdict) {
    printVerdict(verdict, flags);
    return verdict.objections.length === 0;
  }
  if (flags.json) {
    const brief = results.map(({ exchanges: _exchanges, ...result }) => result);
    printJson({ ok, summary: summarize(results), models: summaries, results: brief });
    return ok;
  }
  const hasTable =
    !flags.renderOnly && (models.length > 1 || least !== undefined || !!flags.repeat || !!flags.price?.length);
  printResults(named, hasTable ? summaries : []);
  for (const line of lacks) printLine(line);
  if (cases.some(({ test }) => test.response?.min_score !== undefined || test.response?.min_scores))
    printLine(SCORES_NOTICE);
  return ok;
}

function recordResults(prompts: ProjectPrompt[], cases: TestCase[], results: TestResult[], root: string): void {
  for (const prompt of prompts) {
    const own = results.filter(
      (result) => result.prompt === prompt.source.name && cases[result.caseIndex]?.registry.pack === prompt.pack,
    );
    // Figures from only the tests that got an answer would flatter the model.
    if (!own.some(({ run }) => run) || own.some(({ status }) => status === "error")) continue;
    process.stderr.write(`Recorded the results in ${rewritePrompt(prompt, root, (spec) => withResults(spec, own))}\n`);
  }
}

function checkFlags(flags: Flags): void {
  readPassRate(flags.minPassRate);
  if (flags.prune && !flags.record) throw new UsageError("--prune goes with --record.");
  if (flags.filter !== undefined && flags.recordResults)
    throw new UsageError("--record-results needs all of a prompt's tests, so it cannot go with --filter.");
  if (flags.junit !== undefined) checkReplaceable(flags.junit, "JUnit report", isJunitReport);
  if (flags.html !== undefined) checkReplaceable(flags.html, "report of promptpack test", isHtmlReport);
  checkAgainstFlags(flags);
}

interface Surroundings {
  sessionFor(root: string): Promise<TestSession>;
  onInput?(path: string): void;
}

async function testBuild(
  flags: Flags,
  names: string[],
  project: WorkspaceBuild,
  { sessionFor, onInput }: Surroundings,
): Promise<ExitCode> {
  const prompts = promptsOf(project, names);
  const onWarning = (message: string): void => printProblem("warning", message);
  const all = await loadTestCases(project, { names, renderOnly: flags.renderOnly, onInput, onWarning });
  const chosen = selected(all, flags.filter);
  const { root } = project.workspace;
  const session = await sessionFor(root);
  if (!session.isLive) onInput?.(session.recordingsPath);
  const tested =
    flags.against === undefined
      ? { cases: chosen, results: await session.run(chosen) }
      : await runAgainst(flags.against, chosen, session, flags);
  const { cases, results } = tested;

  const { recordings, recordingsPath, models } = session;
  warnOfUnknownOrder(recordings);
  if (flags.record) {
    const isWhole =
      names.length === 0 &&
      cases.length === all.length &&
      [flags.id, flags.env, flags.filter].every((flag) => flag === undefined);
    saveRecordings(recordingsPath, recordings, { models, results, isWhole }, flags.prune);
  }
  const ok = report(flags, { ...tested, models });
  if (flags.recordResults) recordResults(prompts, cases, results, root);
  session.finish();
  return ok ? EXIT.ok : EXIT.failed;
}

async function watch(flags: Flags, names: string[]): Promise<ExitCode> {
  const { watchTests } = await import("../testing/watch.js");
  let session: TestSession | undefined;
  // A live session keeps its answers. A replay reads the recordings anew.
  const sessionFor = async (root: string): Promise<TestSession> => {
    if (!session?.isLive) session = await TestSession.open(flags, root);
    return session;
  };
  return watchTests(
    compileOptions(flags),
    (build, onInput) => testBuild(flags, names, build, { sessionFor, onInput }),
    (path) => session?.isLive === true && path === session.recordingsPath,
  );
}

export async function run(flags: Flags, names: string[]): Promise<ExitCode> {
  checkFlags(flags);
  if (flags.watch) return watch(flags, names);
  return testBuild(flags, names, await buildProject(flags), { sessionFor: (root) => TestSession.open(flags, root) });
}
