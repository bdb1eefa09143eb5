import { resolve } from "node:path";
import type { ValidatorHandler } from "../../engine/validators/index.js";
import type { Check, TestCase } from "../../evaluate/tests/types.js";
import type { Pack } from "../../format/index.js";
import { Registry } from "../../runtime/registry.js";
import { diskFiles, type Files } from "../../support/files.js";
import { withLevels } from "../check/levels.js";
import { testCasesInvalid } from "../check/rules/test-cases-invalid.js";
import type { PackBuild, WorkspaceBuild } from "../compile.js";
import { type Diagnostic, throwErrors, toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { dialects } from "../dialects.js";
import { fileOf, type PromptSource } from "../formats/entries.js";
import { caseFileOf, caseFilesOf } from "./case-files.js";
import { expandCases } from "./expand.js";
import { UserFunctions } from "./functions.js";
import { variablesFor, writtenTests } from "./written.js";

export interface CaseOptions {
  /** The prompts whose tests are wanted. The default is all. */
  names?: string[];
  /** Loads no function of the user's, since no answer will be checked. */
  renderOnly?: boolean;
  /** Where tables of cases are read. The default is the disk. */
  files?: Files;
  /** Hears the absolute path of each file that is read or looked for, even if the loading fails. */
  onInput?(path: string): void;
  onWarning?(message: string): void;
}

interface Loading extends CaseOptions {
  root: string;
  files: Files;
  functions: UserFunctions | undefined;
  report: Report;
}

async function loadAll<Fn>(
  named: { key: string; reference: string; from: string; place: Place }[],
  { functions }: Loading,
): Promise<Record<string, Fn>> {
  const loaded: [string, Fn][] = [];
  for (const { key, reference, from, place } of named) {
    const found = await functions?.load<Fn>(reference, from, place);
    if (found) loaded.push([key, found]);
  }
  return Object.fromEntries(loaded);
}

type PromptCase = Omit<TestCase, "registry" | "handlers">;

async function casesOfPrompt(source: PromptSource, pack: Pack, loading: Loading): Promise<PromptCase[]> {
  const { root, files, onInput, report, onWarning: warn = () => {} } = loading;
  const variables = variablesFor(pack, source);
  const all: PromptCase[][] = [];
  for (const { name, test, place, fault } of writtenTests(source, variables)) {
    const at = place.at("response", "check");
    const references = [test.response?.check ?? []].flat();
    const named = references.map((key) => ({ key, reference: key, from: fileOf(source), place: at }));
    const shared = { taskType: source.name, checks: await loadAll<Check>(named, loading), fault };
    if (test.cases === undefined || fault) {
      all.push([{ ...shared, name, test }]);
      continue;
    }
    const file = caseFileOf(source, test.cases);
    onInput?.(resolve(root, file));
    const rows = expandCases({ test, place, file, variables, files, report, warn });
    all.push(rows.map((row) => ({ ...shared, ...row, enforcesEvals: true })));
  }
  return all.flat();
}

/** A pack, and the prompts in it whose tests are wanted. */
export interface TestedPack extends Pick<PackBuild, "pack" | "plan"> {
  prompts: { source: PromptSource }[];
}

async function casesOfPack({ pack, plan, prompts }: TestedPack, loading: Loading): Promise<TestCase[]> {
  const { names = [] } = loading;
  const sources = prompts
    .map(({ source }) => source)
    .filter(({ name, spec }) => spec.tests && (names.length === 0 || names.includes(name)));
  if (!pack || sources.length === 0) return [];
  const named = Object.entries(plan.config.validators ?? {}).map(([key, reference]) => ({
    key,
    reference: String(reference),
    from: ".",
    place: plan.placeOf("validators").at(key),
  }));
  const handlers = await loadAll<ValidatorHandler>(named, loading);
  const shared = { registry: new Registry(pack, { dialects }), handlers, enforcesEvals: plan.config.strict };
  const all: PromptCase[][] = [];
  for (const source of sources) all.push(await casesOfPrompt(source, pack, loading));
  return all.flat().map((one) => ({ ...shared, ...one }));
}

/**
 * A project's tests, ready for `runTests`: one case for each row of a `cases` file, with the user's functions loaded.
 * It runs the user's modules. It throws a `CompileError` that points at each faulty cell.
 */
export async function loadTestCases(
  project: { workspace: WorkspaceBuild["workspace"]; builds: TestedPack[] },
  options: CaseOptions = {},
): Promise<TestCase[]> {
  const { root, rootFromCwd } = project.workspace;
  const findings: Finding[] = [];
  const report: Report = (finding) => void findings.push(finding);
  const functions = options.renderOnly ? undefined : new UserFunctions(root, options.onInput ?? (() => {}), report);
  const loading = { ...options, root, files: options.files ?? diskFiles(root), functions, report };
  const all: TestCase[][] = [];
  for (const build of project.builds) all.push(await casesOfPack(build, loading));
  throwErrors(findings, rootFromCwd);
  return all.flat();
}

/** What would stop `promptpack test` in the tables of cases, as warnings. It runs none of the user's code. */
export async function checkCaseFiles({ workspace, builds }: WorkspaceBuild): Promise<Diagnostic[]> {
  const { root, rootFromCwd } = workspace;
  const findings: Finding[] = [];
  for (const { pack, plan, prompts } of builds) {
    const report: Report = ({ place, message: problem, hint: advice }) => {
      const { rules, strict = false } = plan.config;
      findings.push(...withLevels([testCasesInvalid(place, { problem, advice })], rules, strict));
    };
    const loading = { root, files: diskFiles(root), functions: undefined, report };
    for (const { source } of prompts)
      if (pack && caseFilesOf(source).length > 0) await casesOfPrompt(source, pack, loading);
  }
  return toDiagnostics(findings, rootFromCwd);
}
