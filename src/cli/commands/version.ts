import { VERSION } from "../../support/version.js";
import { EXIT, type ExitCode } from "../command.js";
import type { JsonFlag } from "../flags.js";
import { printJson, printLine } from "../output.js";

export function run({ json }: JsonFlag): ExitCode {
  if (json) printJson({ version: VERSION });
  else printLine(`promptpack ${VERSION}`);
  return EXIT.ok;
}
