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
  const { builds, diagnostics: all } = await buildProject(flags, paths);
  const prompts = builds.flatMap((build) => build.prompts);
  const fragments = builds.flatMap(({ plan, sources }) => (plan.config.hub ? sources.fragments.all : []));
  // A project that only publishes fragments builds no pack, and needs none.
  const isLibrary = prompts.length === 0 && fragments.length > 0;
  const diagnostics = isLibrary ? all.filter(({ code }) => code !== "project-empty") : all;
  const checked = isLibrary ? plural(fragments.length, "fragment") : plural(prompts.length, "prompt");
  if (flags.json || flags.format === "json") printJsonReport(diagnostics);
  else if (flags.format === "github") print(diagnostics.map(githubAnnotation).join(""));
  else if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else printLine(`No problems in ${checked}.`);
  return exitCodeOf(diagnostics);
}
