import { own } from "../../../runtime/values.js";
import { plural, quote } from "../../../support/wording.js";
import type { ExitCode } from "../../command.js";
import type { ValueFlags } from "../../flags.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";
import { printJson } from "../../output.js";
import { buildVars } from "../../project.js";
import { readValueFiles } from "../../values.js";
import { warnOfYamlTraps } from "../../yaml-traps.js";

const COLUMNS: Columns<[string, object]> = { env: ([name]) => name, variables: ([, vars]) => JSON.stringify(vars) };

export const list = (flags: HubFlags, namespace: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const environments = await hub.listEnvironments(namespace);
    if (flags.json) printJson(environments);
    else printTable(flags, Object.entries(environments), COLUMNS, "There are no environments.");
  });

export async function set(
  flags: HubFlags & ValueFlags & { unset?: string[] },
  namespace: string,
  env: string,
): Promise<ExitCode> {
  const inFiles = await readValueFiles(flags.vars ?? []);
  for (const [, value, place] of inFiles) if (place) warnOfYamlTraps(value, place);
  const given = { ...Object.fromEntries(inFiles), ...buildVars(flags.var ?? []) };
  return runOnHub(flags, async (hub) => {
    const all = { ...own(await hub.listEnvironments(namespace), env), ...given };
    const kept = Object.entries(all).filter(([name]) => !flags.unset?.includes(name));
    const vars = Object.fromEntries(kept);
    await hub.setEnvironment(namespace, env, vars);
    printResult(flags, vars, `The environment ${quote(env)} fixes ${plural(kept.length, "variable")}.`);
  });
}

export const remove = (flags: HubFlags, namespace: string, env: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    await hub.setEnvironment(namespace, env, null);
    printResult(flags, { removed: env }, `Removed the environment ${quote(env)}.`);
  });
