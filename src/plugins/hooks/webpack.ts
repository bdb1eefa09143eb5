import { existsSync } from "node:fs";
import type { Diagnostic } from "../../compiler/index.js";
import { hasLocation } from "../../compiler/service.js";
import { describe, errorsOf, type Project, warningsOf } from "../project.js";

type Paths = { add(path: string): unknown };

interface Compilation {
  errors: Error[];
  warnings: Error[];
  fileDependencies: Paths;
  contextDependencies: Paths;
  missingDependencies: Paths;
}

type Start = { tapPromise(name: string, run: () => Promise<void>): void };

/** What webpack's and Rspack's compilers share. */
interface Compiler {
  hooks: {
    run: Start;
    watchRun: Start;
    make: {
      tapPromise(name: string, run: (compilation: Compilation) => Promise<void>): void;
    };
  };
}

export const problem = (message: string): Error =>
  Object.assign(new Error(message), { name: "promptpack", hideStack: true, stack: "" });

/** Columns count from 0. */
function problemOf(diagnostic: Diagnostic): Error {
  const error = problem(describe([diagnostic]));
  if (!hasLocation(diagnostic)) return error;
  const { file, line, column, length } = diagnostic;
  const loc = { start: { line, column: column - 1 }, end: { line, column: column - 1 + length } };
  return Object.assign(error, { file, loc });
}

export function hookCompiler(compiler: Compiler, project: Project): void {
  let warnings: string[] = [];
  // `make` runs beside the reading of the app's files, which is too late to write the config's `module`.
  const refresh = async (): Promise<void> => {
    warnings = [];
    await project.refresh((message) => warnings.push(message));
  };
  compiler.hooks.run.tapPromise("promptpack", refresh);
  compiler.hooks.watchRun.tapPromise("promptpack", refresh);
  compiler.hooks.make.tapPromise("promptpack", async (compilation) => {
    const build = await project.current();
    compilation.warnings.push(...warnings.map(problem));
    const { files, folders } = build.inputs();
    for (const file of files) compilation[existsSync(file) ? "fileDependencies" : "missingDependencies"].add(file);
    for (const folder of folders)
      compilation[existsSync(folder) ? "contextDependencies" : "missingDependencies"].add(folder);
    for (const error of errorsOf(build)) compilation.errors.push(problemOf(error));
    for (const warning of warningsOf(build)) compilation.warnings.push(problemOf(warning));
  });
}
