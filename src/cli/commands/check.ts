import type { Diagnostic } from "../../compiler/index.js";
import {
  checkCaseFiles,
  checkOutcome,
  sortedUnique,
  staleModules,
  type WorkspaceBuild,
} from "../../compiler/service.js";

import { plural } from "../../support/wording.js";
import type { ExitCode } from "../command.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { githubAnnotation } from "../github.js";
import { exitCodeOf, print, printDiagnostics, printJsonReport, printLine } from "../output.js";
import { buildProject } from "../project.js";

interface Flags extends BuildFlags, JsonFlag {
  format?: "text" | "json" | "github";
}

/** The config's module is built from the config alone, so it says nothing about a build with other options. */
function checkModules(build: WorkspaceBuild, flags: Flags, paths: string[]): Diagnostic[] {
  const isNamed = flags.module !== undefined;
  const differs = paths.length > 0 || Boolean(flags.env ?? flags.var ?? flags.from);
  return isNamed || !differs ? staleModules(build, isNamed) : [];
}

export async function run(flags: Flags, paths: string[]): Promise<ExitCode> {
  const build = await buildProject(flags, paths);
  const { diagnostics: found, checked } = checkOutcome(build);
  const diagnostics = [
    ...sortedUnique([...found, ...(await checkCaseFiles(build))]),
    ...checkModules(build, flags, paths),
  ];
  if (flags.json || flags.format === "json") printJsonReport(diagnostics);
  else if (flags.format === "github") print(diagnostics.map(githubAnnotation).join(""));
  else if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else printLine(`No problems in ${plural(checked.count, checked.noun)}.`);
  return exitCodeOf(diagnostics);
}
