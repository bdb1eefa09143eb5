import { HubError } from "../client/hub-error.js";
import { CompileError, type Diagnostic, formatDiagnostics } from "../compiler/index.js";
import { isError } from "../compiler/service.js";
import { PromptPackError } from "../runtime/error.js";
import { plural, printable } from "../support/wording.js";
import { CommandError, EXIT, type ExitCode } from "./command.js";

const STYLES = { error: "1;31", warning: "1;33", strong: "1", added: "32", removed: "31" };

const hasColor = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";

export const paint = (style: keyof typeof STYLES, text: string, stream: NodeJS.WriteStream = process.stdout): string =>
  hasColor(stream) ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;

export const print = (text: string): void => void process.stdout.write(text);
export const printLine = (text: string): void => print(`${printable(text)}\n`);
export const printJson = (value: unknown): void => print(`${JSON.stringify(value, null, 2)}\n`);

/** An error or a warning that no source file is to blame for. */
export function printProblem(severity: "error" | "warning", message: string, hint?: string): void {
  const label = paint(severity, severity, process.stderr);
  process.stderr.write(`${label}: ${printable(message)}\n${hint ? `  = hint: ${printable(hint)}\n` : ""}`);
}

export function printDiagnostics(diagnostics: Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const errors = diagnostics.filter(isError).length;
  const counts = Object.entries({ error: errors, warning: diagnostics.length - errors });
  const tally = counts.flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : [])).join(" and ");
  process.stderr.write(`${formatDiagnostics(diagnostics, { color: hasColor(process.stderr) })}\nFound ${tally}.\n`);
}

export const exitCodeOf = (diagnostics: Diagnostic[]): ExitCode => (diagnostics.some(isError) ? EXIT.failed : EXIT.ok);

/** The `--json` result of each command that looks for faults. */
export const printJsonReport = (diagnostics: Diagnostic[], details?: object): void =>
  printJson({ ok: !diagnostics.some(isError), ...details, diagnostics });

/** Only a fault in promptpack itself gets a stack. */
export function printFailure(error: unknown): ExitCode {
  if (error instanceof CompileError) printDiagnostics(error.diagnostics);
  else if (error instanceof HubError && error.diagnostics?.length) printDiagnostics(error.diagnostics);
  else if (error instanceof CommandError) printProblem("error", error.message, error.hint);
  else if (error instanceof PromptPackError || (error instanceof Error && "syscall" in error))
    printProblem("error", error.message);
  else process.stderr.write(`promptpack failed unexpectedly.\n${error instanceof Error ? error.stack : error}\n`);
  return error instanceof CommandError ? error.exitCode : EXIT.failed;
}

/** A reader that leaves early, as `head` does, is no failure. A full disk is. */
export function guardStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      if (stream === process.stdout) printProblem("error", `The output cannot be written: ${error.message}`);
      process.exit(EXIT.failed);
    });
  }
}
