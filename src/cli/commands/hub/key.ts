import type { AccessLevel, Grant, Key } from "../../../client/api.js";
import { quote } from "../../../support/wording.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";
import { timeFrom } from "../../hub/times.js";

const COLUMNS: Columns<Key> = {
  id: ({ id }) => id,
  name: ({ name }) => name,
  grants: ({ grants }) => grants.map(({ namespace, level }) => `${namespace}=${level}`).join(", "),
  created: ({ createdAt }) => createdAt,
  expires: ({ expiresAt }) => expiresAt,
  "last used": ({ lastUsedAt }) => lastUsedAt,
  revoked: ({ revokedAt }) => revokedAt,
};

function grantOf(text: string): Grant {
  const [, namespace, level] = /^(.+)=(read|write|admin)$/.exec(text) ?? [];
  if (namespace) return { namespace, level: level as AccessLevel };
  throw new UsageError(
    `--grant takes namespace=level, but it got ${quote(text)}.`,
    "The levels are read, write and admin.",
  );
}

export function create(
  flags: HubFlags & { grant: string[]; expires?: string },
  name: string,
  more: string[] = [],
): Promise<ExitCode> {
  const grants = [...flags.grant, ...more].map(grantOf);
  if (flags.expires === "") throw new UsageError("--expires is empty.");
  return runOnHub(
    flags,
    async (hub, place) => {
      const key = await hub.createKey(name, grants, { expiresAt: timeFrom(flags.expires, "ahead") });
      process.stderr.write(`Created the key ${key.id} in ${place}. Its secret is shown only this once.\n`);
      printResult(flags, key, key.secret);
    },
    { creates: true },
  );
}

export const list = (flags: HubFlags): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => printTable(flags, await hub.listKeys(), COLUMNS, "There are no keys."));

export const revoke = (flags: HubFlags, id: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const key = await hub.revokeKey(id);
    printResult(flags, key, `Revoked the key ${quote(key.name)}.`);
  });
