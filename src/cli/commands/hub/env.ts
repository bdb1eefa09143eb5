import type { HubApi } from "../../../client/api.js";
import { own, type Values } from "../../../runtime/values.js";
import { plural, quote } from "../../../support/wording.js";
import type { ExitCode } from "../../command.js";
import type { ValueFlags } from "../../flags.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";
import { printJson, printProblem } from "../../output.js";
import { buildVars } from "../../project.js";
import { readValueFiles } from "../../values.js";
import { warnOfYamlTraps } from "../../yaml-traps.js";

const COLUMNS: Columns<[string, object]> = { env: ([name]) => name, variables: ([, vars]) => JSON.stringify(vars) };

/** The hub stores a name with its accents composed. */
const variablesOf = async (hub: HubApi, namespace: string, env: string): Promise<Values | undefined> =>
  own(await hub.listEnvironments(namespace), env.normalize("NFC"));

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
    const all = { ...(await variablesOf(hub, namespace, env)), ...given };
    for (const name of flags.unset ?? [])
      if (!Object.hasOwn(all, name)) printProblem("warning", `${quote(env)} has no variable ${quote(name)} to unset.`);
    const kept = Object.entries(all).filter(([name]) => !flags.unset?.includes(name));
    const vars = Object.fromEntries(kept);
    await hub.setEnvironment(namespace, env, vars);
    printResult(flags, vars, `The environment ${quote(env)} fixes ${plural(kept.length, "variable")}.`);
  });
}

export const remove = (flags: HubFlags, namespace: string, env: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const hasNamespace = (await hub.listNamespaces()).some(({ name }) => name === namespace.normalize("NFC"));
    const isSet = hasNamespace && (await variablesOf(hub, namespace, env)) !== undefined;
    await hub.setEnvironment(namespace, env, null);
    const outcome = isSet
      ? `Removed the environment ${quote(env)}.`
      : `There is no environment ${quote(env)} to remove.`;
    printResult(flags, { removed: env }, outcome);
  });
