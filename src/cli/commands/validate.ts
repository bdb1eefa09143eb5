import { CompileError, type Diagnostic } from "../../compiler/index.js";
import { isError, validateDocument } from "../../compiler/service.js";
import type { ExitCode } from "../command.js";
import type { JsonFlag } from "../flags.js";
import { nameOf, readPackFile } from "../input.js";
import { exitCodeOf, printDiagnostics, printJsonReport, printLine } from "../output.js";

async function diagnosticsOf(path: string, isStrict: boolean): Promise<Diagnostic[]> {
  try {
    return validateDocument(await readPackFile(path), isStrict);
  } catch (error) {
    if (error instanceof CompileError) return error.diagnostics;
    throw error;
  }
}

export async function run(flags: JsonFlag & { strict?: boolean }, paths: string[]): Promise<ExitCode> {
  const all: Diagnostic[] = [];
  for (const path of paths) {
    const diagnostics = await diagnosticsOf(path, flags.strict ?? false);
    all.push(...diagnostics);
    if (flags.json) continue;
    printDiagnostics(diagnostics);
    if (!diagnostics.some(isError)) printLine(`${nameOf(path)} is valid.`);
  }
  if (flags.json) printJsonReport(all);
  return exitCodeOf(all);
}
