import { resolve } from "node:path";
import { loadTestCases, type WorkspaceBuild } from "../../compiler/service.js";
import { SCORES_NOTICE } from "../../evaluate/score/criteria.js";
import { isJunitReport, junitReport } from "../../evaluate/tests/junit.js";
import { summarize } from "../../evaluate/tests/summary.js";
import { hasFailed, type TestCase, type TestResult } from "../../evaluate/tests/types.js";
import { quote } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { JsonFlag, ProjectFlags } from "../flags.js";
import { printJson, printLine, printProblem } from "../output.js";
import { buildProject, compileOptions } from "../project.js";
import { type ProjectPrompt, promptsOf, rewritePrompt } from "../project-prompts.js";
import { saveRecordings, warnOfUnknownOrder } from "../recordings-file.js";
import { withResults } from "../test-results.js";
import { modelSummaries, printResults, printWarnings, withCellNames } from "../testing/report.js";
import { type SessionFlags, TestSession } from "../testing/session.js";
import { readPassRate, shortfalls } from "../testing/threshold.js";
import { checkReplaceable, writing } from "../write.js";

interface Flags extends ProjectFlags, SessionFlags, JsonFlag {
  filter?: string;
  minPassRate?: string;
  prune?: boolean;
  recordResults?: boolean;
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
function report(flags: Flags, cases: TestCase[], results: TestResult[], { models }: TestSession): boolean {
  const least = readPassRate(flags.minPassRate);
  const summaries = modelSummaries(results, cases, models);
  const lacks = least === undefined ? [] : shortfalls(results, cases, summaries, least);
  const ok = least === undefined ? !results.some(hasFailed) : lacks.length === 0;
  const named = withCellNames(results, cases, models);
  const { junit } = flags;
  if (junit !== undefined) writing(junit, () => writeAtomically(resolve(junit), junitReport(named)));
  printWarnings(named);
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
  const cases = selected(all, flags.filter);
  const { root } = project.workspace;
  const session = await sessionFor(root);
  if (!session.isLive) onInput?.(session.recordingsPath);
  const results = await session.run(cases);

  const { recordings, recordingsPath, models } = session;
  warnOfUnknownOrder(recordings);
  if (flags.record) {
    const isWhole = names.length === 0 && [flags.id, flags.env, flags.filter].every((flag) => flag === undefined);
    saveRecordings(recordingsPath, recordings, { models, results, isWhole }, flags.prune);
  }
  const ok = report(flags, cases, results, session);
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
