import { existsSync } from "node:fs";
import type { HubApi } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { checkNamespace } from "../../client/reference.js";
import { RemoteHub } from "../../client/remote-hub.js";
import { baseOf } from "../../client/transport.js";
import type { PackPlan, Workspace } from "../../compiler/service.js";
import type { Hub } from "../../hub/hub.js";
import { hubOptionsFromEnv } from "../../hub/settings.js";
import { messageOf } from "../../runtime/error.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { HubFlags } from "./flags.js";

interface Access {
  /** The command may start a new hub in a folder that has none. */
  creates?: boolean;
  /** Its result does not name the hub, so a forgotten --hub would go unnoticed. */
  namesDefault?: boolean;
  /** Where it would start a new hub, it uses one that is not kept. */
  isTrial?: boolean;
  /** The project, if it is loaded already. */
  workspace?: Workspace;
  /** How long one request to a server may take. */
  timeoutMs?: number;
}

export function namespaceOf({ namespace }: { namespace?: string }, { config }: PackPlan): string {
  const name = namespace ?? config.hub?.namespace;
  if (name !== undefined) return checkNamespace(name);
  throw new UsageError("The project has no namespace.", "Pass --namespace, or set hub.namespace in the config.");
}

/** Where a project's imports are looked for, in order. */
export async function searchPath(hub: HubApi, namespace: string, uses: string[] | undefined): Promise<string[]> {
  return [namespace, ...(uses ?? (await hub.listNamespaces()).find(({ name }) => name === namespace)?.uses ?? [])];
}

function configuredUrl({ packs }: Workspace): string | undefined {
  const urls = [...new Set(packs.flatMap(({ config }) => config.hub?.url ?? []))];
  if (urls.length > 1)
    throw new UsageError(`The config names several hubs: ${listed(urls)}.`, "Choose one with --hub.");
  return urls[0];
}

export function checkHubFlag(url: string | undefined): void {
  try {
    if (url !== undefined) baseOf(url);
  } catch (error) {
    throw new UsageError(`--hub is wrong. ${messageOf(error)}`, "For a folder, use --data.");
  }
}

async function openLocal(data: string | undefined, access: Access): Promise<{ hub: Hub; place: string }> {
  const { creates, isTrial, namesDefault } = access;
  if (data === "") throw new UsageError("--data is empty.");
  // A folder that is named means that folder, whatever database the environment names.
  const settings = hubOptionsFromEnv(process.env);
  const options =
    data === undefined
      ? settings
      : {
          data,
          timeLimitMs: settings.timeLimitMs,
          ioTimeoutMs: settings.ioTimeoutMs,
          webhookAllow: settings.webhookAllow,
        };
  const folder = data ?? ".promptpack";
  const isFolder = !("databaseUrl" in options && options.databaseUrl);
  const isNew = isFolder && !existsSync(folder);
  if (isNew && !creates)
    throw new CommandError(`There is no hub in ${quote(folder)}.`, "Name one with --hub URL or --data DIR.");
  // A database's URL may hold a password.
  const place = isFolder ? `the local folder ${quote(folder)}` : "the database that the environment names";
  if (namesDefault && isFolder && data === undefined)
    process.stderr.write(`No hub was named, so this is for ${place}.\n`);
  return {
    hub: await (await import("../../hub/hub.js")).openHub(
      isNew && isTrial ? { ...options, databaseUrl: "sqlite::memory:" } : options,
    ),
    place,
  };
}

/** Runs a command's work against the hub that the flags, the config or the environment name. `place` says which. */
export async function withHub<T>(
  flags: HubFlags,
  work: (hub: HubApi, place: string) => Promise<T>,
  access: Access = {},
): Promise<T> {
  checkHubFlag(flags.hub);
  const url =
    flags.data === undefined
      ? (flags.hub ?? configuredUrl(access.workspace ?? (await (await import("../project.js")).projectConfig(flags))))
      : undefined;
  if (url === undefined) {
    const { hub, place } = await openLocal(flags.data, access);
    return work(hub, place).finally(() => hub.close());
  }
  const apiKey = process.env.PROMPTPACK_API_KEY;
  return work(new RemoteHub({ url, apiKey, timeoutMs: access.timeoutMs }), `the hub at ${baseOf(url)}`).catch(
    (error: unknown) => {
      if (!(error instanceof HubError) || error.code !== "hub-unauthorized") throw error;
      throw new CommandError(
        error.message,
        apiKey ? "Check the key in PROMPTPACK_API_KEY." : "Set PROMPTPACK_API_KEY to your key.",
      );
    },
  );
}

/** For a command that fails only by throwing. */
export const runOnHub = (
  flags: HubFlags,
  work: (hub: HubApi, place: string) => Promise<void>,
  access?: Access,
): Promise<ExitCode> => withHub(flags, work, access).then(() => EXIT.ok);
