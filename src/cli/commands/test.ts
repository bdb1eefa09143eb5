import { join, resolve } from "node:path";
import { dialects } from "../../compiler/service.js";
import { SCORES_NOTICE } from "../../evaluate/score/criteria.js";
import { isJunitReport, junitReport } from "../../evaluate/tests/junit.js";
import { RECORDINGS_FILE, type Recordings } from "../../evaluate/tests/recordings.js";
import { type RunnerOptions, runTests, type TestCase, type TestResult } from "../../evaluate/tests/runner.js";
import { Registry } from "../../runtime/registry.js";
import { plural } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { JsonFlag, ProjectFlags, ProviderFlags } from "../flags.js";
import { paint, print, printJson, printLine } from "../output.js";
import { type ProjectPrompt, projectPrompts, rewritePrompt } from "../project-prompts.js";
import { providerFrom, warnUnsupported } from "../provider.js";
import { readRecordings, saveRecordings, warnOfUnknownOrder } from "../recordings-file.js";
import { readPrices, withResults } from "../test-results.js";
import { checkReplaceable, writing } from "../write.js";

interface Flags extends ProjectFlags, ProviderFlags, JsonFlag {
  model?: string;
  record?: boolean;
  recordings?: string;
  renderOnly?: boolean;
  recordResults?: boolean;
  price?: string;
  concurrency?: string;
  junit?: string;
}

function casesOf({ source, pack }: ProjectPrompt): TestCase[] {
  const registry = new Registry(pack, { dialects });
  return (source.spec.tests ?? []).map((test, index) => ({
    registry,
    taskType: source.name,
    name: test.name ?? `test ${index + 1}`,
    test,
  }));
}

/** A model is asked only where the command line says so. Otherwise the recordings answer. */
function providerFor(flags: Flags, recordings: Recordings): RunnerOptions["providerFor"] {
  if (flags.renderOnly) return;
  if (!flags.provider && !flags.record) return () => recordings.replaying();
  return ({ taskType, name }, settings) => {
    const provider = providerFrom(flags, settings);
    return flags.record ? recordings.recording(provider, `${taskType}: ${name}`) : provider;
  };
}

const LABELS = { passed: "pass", skipped: "skip", failed: "FAIL", error: "ERROR" };
const hasFailed = ({ status }: TestResult): boolean => status === "failed" || status === "error";

function printResults(results: TestResult[], cases: TestCase[]): void {
  for (const result of results) {
    const { prompt, name, status, failures, run } = result;
    print(`${hasFailed(result) ? paint("error", LABELS[status]) : LABELS[status]} `);
    printLine(`${prompt}: ${name}`);
    for (const line of run && hasFailed(result) ? [...failures, `Response: ${JSON.stringify(run.text)}`] : failures)
      printLine(`     ${line}`);
  }
  const failed = results.filter(hasFailed).length;
  const skipped = results.filter(({ status }) => status === "skipped").length;
  printLine("");
  printLine(
    `${results.length - failed - skipped} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`,
  );
  if (cases.some(({ test }) => test.response?.min_score !== undefined || test.response?.min_scores))
    printLine(SCORES_NOTICE);
}

async function runWithProgress(cases: TestCase[], options: RunnerOptions): Promise<TestResult[]> {
  const show = (text: string): void => void (process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`));
  let done = 0;
  show(`Running ${plural(cases.length, "test")}`);
  return runTests(cases, {
    ...options,
    onResult: () => show(`${++done} of ${plural(cases.length, "test")} done`),
  }).finally(() => show(""));
}

export async function run(flags: Flags, names: string[]): Promise<ExitCode> {
  const concurrency = Number(flags.concurrency ?? 4);
  if (!Number.isInteger(concurrency) || concurrency < 1)
    throw new UsageError("--concurrency takes a whole number, 1 or more.");
  const prices = readPrices(flags.price);
  const { junit } = flags;
  if (junit !== undefined) checkReplaceable(junit, "JUnit report", isJunitReport);
  const { project, prompts } = await projectPrompts(flags, names);
  const cases = prompts.flatMap(casesOf);
  if (cases.length === 0) throw new CommandError("There are no tests to run.", "Add a list of tests to a prompt.");

  const { root } = project.workspace;
  const path = resolve(flags.recordings ?? join(root, RECORDINGS_FILE));
  const recordings = await readRecordings(path);
  const model = flags.model ?? (flags.provider && !flags.record ? undefined : recordings.model);
  const results = await runWithProgress(cases, {
    providerFor: providerFor(flags, recordings),
    model,
    concurrency,
    onUnsupported: warnUnsupported,
  });

  warnOfUnknownOrder(recordings);
  if (flags.record) {
    const isWhole = names.length === 0 && flags.id === undefined && flags.env === undefined;
    saveRecordings(path, recordings, { model, isWhole, hasErrors: results.some(({ status }) => status === "error") });
  }
  if (junit !== undefined) writing(junit, () => writeAtomically(resolve(junit), junitReport(results)));
  const ok = !results.some(hasFailed);
  if (flags.json) printJson({ ok, results });
  else printResults(results, cases);

  for (const prompt of flags.recordResults ? prompts : []) {
    const own = results.filter(
      (result, index) => result.prompt === prompt.source.name && cases[index]?.registry.pack === prompt.pack,
    );
    // Figures from only the tests that got an answer would flatter the model.
    if (!own.some(({ run }) => run) || own.some(({ status }) => status === "error")) continue;
    process.stderr.write(
      `Recorded the results in ${rewritePrompt(prompt, root, (spec) => withResults(spec, own, prices))}\n`,
    );
  }
  return ok ? EXIT.ok : EXIT.failed;
}
