import type { HubApi, VersionSummary } from "../../client/api.js";
import { openWorkspace } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { quote, suggest } from "../../support/wording.js";
import { matchesGlob } from "../../template/glob.js";
import { printProblem } from "../output.js";
import { withHub } from "./connection.js";
import type { HubFlags } from "./flags.js";
import { shortRef } from "./report.js";

interface Pulled {
  version: VersionSummary;
  pack: Pack;
  env: string | undefined;
}

async function warnIfIdle(hub: HubApi, version: VersionSummary, env: string): Promise<void> {
  const { kind, namespace, environments } = version;
  if (kind === "pack") {
    const message = `--env has no effect on ${shortRef(version)}, because it is a whole pack.`;
    return printProblem("warning", message, "Its environment was settled when it was built.");
  }
  if (environments.some((pattern) => matchesGlob(pattern, env))) return;
  const defined = Object.keys(await hub.listEnvironments(namespace));
  if (defined.includes(env)) return;
  const message = `No block of ${shortRef(version)} and no environment of its namespace is named ${quote(env)}.`;
  printProblem("warning", message, suggest(env, [...new Set([...environments, ...defined])]));
}

/** Pulls for `--env`, else for the environment that the config's packs agree on. */
export async function withPulled<T>(
  flags: HubFlags & { env?: string },
  ref: string,
  work: (pulled: Pulled, hub: HubApi) => Promise<T>,
): Promise<T> {
  const workspace = flags.env === undefined ? await openWorkspace({ config: flags.config }) : undefined;
  const configured = new Set(workspace?.packs.flatMap(({ config }) => config.env ?? []));
  const env = flags.env ?? (configured.size === 1 ? [...configured][0] : undefined);
  const pull = async (hub: HubApi): Promise<T> => {
    const { version, pack } = await hub.pull(ref, { env });
    // The config's environment is meant for every prompt, even one that has no use for it.
    if (flags.env !== undefined) await warnIfIdle(hub, version, flags.env);
    return work({ version, pack, env }, hub);
  };
  return withHub(flags, pull, { workspace });
}
