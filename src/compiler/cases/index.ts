import { resolve } from "node:path";
import type { ValidatorHandler } from "../../engine/validators/index.js";
import type { Check, TestCase } from "../../evaluate/tests/types.js";
import type { Pack, PromptTest } from "../../format/index.js";
import { Registry } from "../../runtime/registry.js";
import type { Values } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import { sectionVariables } from "../../sections/state.js";
import { diskFiles, type Files } from "../../support/files.js";
import { withLevels } from "../check/levels.js";
import { testCasesInvalid } from "../check/rules/test-cases-invalid.js";
import { emptyExpectations } from "../check/rules/test-expectation-empty.js";
import type { PackBuild, WorkspaceBuild } from "../compile.js";
import { type Diagnostic, throwErrors, toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { type Place, pathText } from "../diagnostics/place.js";
import { dialects } from "../dialects.js";
import { fileOf, type PromptSource } from "../formats/entries.js";
import { variablesIn } from "../pack-variables.js";
import { caseFileOf, caseFilesOf } from "./case-files.js";
import { asWritten, schemaOf } from "./cell-values.js";
import { expandCases } from "./expand.js";
import { UserFunctions } from "./functions.js";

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

function variablesFor(pack: Pack, { name, spec }: PromptSource): Map<string, Variable> {
  const variables = new Map([...variablesIn(pack, name)].filter(([, { fixed }]) => !fixed));
  for (const other of sectionVariables(spec.sections)) if (!variables.has(other)) variables.set(other, { name: other });
  return variables;
}

function withValuesAsWritten(test: PromptTest, place: Place, variables: Map<string, Variable>): PromptTest {
  const mended = (vars: Values, at: Place): Values =>
    Object.fromEntries(
      Object.entries(vars).map(([name, value]) => {
        const variable = variables.get(name);
        return [name, variable ? asWritten(value, at.at(name), schemaOf(variable)) : value];
      }),
    );
  const { vars, state } = test;
  return {
    ...test,
    ...(vars && { vars: mended(vars, place.at("vars")) }),
    ...(state?.vars && { state: { ...state, vars: mended(state.vars, place.at("state", "vars")) } }),
  };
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
  for (const [index, written] of (source.spec.tests ?? []).entries()) {
    const place = source.place.at("tests", index);
    const test = withValuesAsWritten(written, place, variables);
    const at = place.at("response", "check");
    const references = [test.response?.check ?? []].flat();
    const named = references.map((key) => ({ key, reference: key, from: fileOf(source), place: at }));
    const [empty] = emptyExpectations(written);
    const shared = {
      taskType: source.name,
      checks: await loadAll<Check>(named, loading),
      fault:
        empty && `${pathText(empty)} is empty, so it would check nothing. If its text starts with #, put it in quotes.`,
    };
    if (test.cases === undefined || empty) {
      all.push([{ ...shared, name: test.name ?? `test ${index + 1}`, test }]);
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
