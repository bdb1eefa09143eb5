import { checkOutcome } from "../../compiler/service.js";
import { plural } from "../../support/wording.js";
import type { ExitCode } from "../command.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { githubAnnotation } from "../github.js";
import { exitCodeOf, print, printDiagnostics, printJsonReport, printLine } from "../output.js";
import { buildProject } from "../project.js";

interface Flags extends BuildFlags, JsonFlag {
  format?: "text" | "json" | "github";
}

export async function run(flags: Flags, paths: string[]): Promise<ExitCode> {
  const { diagnostics, checked } = checkOutcome(await buildProject(flags, paths));
  if (flags.json || flags.format === "json") printJsonReport(diagnostics);
  else if (flags.format === "github") print(diagnostics.map(githubAnnotation).join(""));
  else if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else printLine(`No problems in ${plural(checked.count, checked.noun)}.`);
  return exitCodeOf(diagnostics);
}
