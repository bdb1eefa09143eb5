import { conform } from "../compiler/data/shape.js";
import { CompileError, toDiagnostics } from "../compiler/diagnostics/diagnostic.js";
import type { Finding } from "../compiler/diagnostics/finding.js";
import { quote } from "../compiler/diagnostics/wording.js";
import { promptState } from "../format/generated/validate-state.js";
import type { Pack, PromptState } from "../format/index.js";
import { UsageError } from "./command.js";
import type { StateFlags } from "./flags.js";
import { readDataFile } from "./input.js";
import { readValues } from "./values.js";

/** The state of `--state`, with the values of `--vars` and `--var` over its own. */
export async function readState(flags: StateFlags, pack: Pack, taskType: string): Promise<PromptState> {
  const [document] = flags.state === undefined ? [] : await readDataFile(flags.state);
  const findings: Finding[] = [];
  const state = document && conform<PromptState>(promptState, document, (finding) => findings.push(finding))?.value;
  if (findings.length > 0) throw new CompileError(toDiagnostics(findings));
  return { ...state, vars: { ...state?.vars, ...(await readValues(flags, pack, taskType)) } };
}

export function hydrateOptions({ model, route, seed }: StateFlags): { model?: string; route?: string; seed?: number } {
  if (seed !== undefined && !/^-?\d{1,15}$/.test(seed))
    throw new UsageError(`--seed takes a whole number, not ${quote(seed)}.`);
  return { model, route, seed: seed === undefined ? undefined : Number(seed) };
}
