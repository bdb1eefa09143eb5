import { valueOfShape } from "../compiler/service.js";
import { promptState } from "../format/generated/validate-state.js";
import type { Pack, PromptState } from "../format/index.js";
import { own } from "../runtime/values.js";
import { quote } from "../support/wording.js";
import { UsageError } from "./command.js";
import type { StateFlags } from "./flags.js";
import { readDataFile } from "./input.js";
import { readValues } from "./values.js";
import { warnOfYamlTraps } from "./yaml-traps.js";

/** The state of `--state`, with the values of `--vars` and `--var` over its own. */
export async function readState(flags: StateFlags, pack: Pack, taskType: string): Promise<PromptState> {
  const [document] = flags.state === undefined ? [] : await readDataFile(flags.state);
  if (document) warnOfYamlTraps(own(document.value, "vars") ?? {}, document.place.at("vars"));
  const state = document && valueOfShape<PromptState>(promptState, document);
  return { ...state, vars: { ...state?.vars, ...(await readValues(flags, pack, taskType)) } };
}

export function hydrateOptions({ model, route, seed }: StateFlags): { model?: string; route?: string; seed?: number } {
  if (seed !== undefined && !/^-?\d{1,15}$/.test(seed))
    throw new UsageError(`--seed takes a whole number, not ${quote(seed)}.`);
  return { model, route, seed: seed === undefined ? undefined : Number(seed) };
}
