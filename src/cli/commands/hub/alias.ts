import type { AliasMove } from "../../../client/api.js";
import { allPages } from "../../../client/paging.js";
import { quote } from "../../../support/wording.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printRisks, printTable, shortRef } from "../../hub/report.js";

type Flags = HubFlags & { remove?: boolean; history?: boolean; author?: string; expect?: string };

const COLUMNS: Columns<AliasMove> = {
  alias: ({ alias }) => alias,
  version: ({ version, versionId }) => version ?? versionId ?? "(removed)",
  time: ({ at }) => at,
  author: ({ author }) => author,
  key: ({ keyName }) => keyName,
};

export function run(flags: Flags, ref: string, alias?: string): Promise<ExitCode> {
  const { remove, history, author, expect } = flags;
  if (remove && alias === undefined) throw new UsageError("--remove needs the alias's name.");
  if (expect !== undefined && alias === undefined) throw new UsageError("--expect needs the alias's name.");
  return runOnHub(flags, async (hub) => {
    if (history || alias === undefined) {
      printTable(
        flags,
        await allPages((paging) => hub.aliasHistory(ref, alias, paging)),
        COLUMNS,
        "No alias has been set.",
      );
    } else if (remove) {
      await hub.removeAlias(ref, alias, { author, expect });
      printResult(flags, { removed: alias }, `Removed the alias ${quote(alias)}.`);
    } else {
      const version = await hub.setAlias(ref, alias, { author, expect });
      printResult(flags, version, `${alias} points at ${shortRef(version)}.`);
      if (!flags.json) printRisks(version);
    }
  });
}
