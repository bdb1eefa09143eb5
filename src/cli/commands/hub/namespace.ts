import type { Namespace } from "../../../client/api.js";
import { compact } from "../../../runtime/objects.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";
import { printProblem } from "../../output.js";

const COLUMNS: Columns<Namespace> = {
  name: ({ name }) => name,
  visibility: ({ visibility }) => visibility,
  uses: ({ uses }) => uses.join(", "),
  protected: ({ protectedAliases }) => protectedAliases?.join(", "),
  description: ({ description }) => description,
};

export const list = (flags: HubFlags): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => printTable(flags, await hub.listNamespaces(), COLUMNS, "There are no namespaces."));

export const set = (
  flags: HubFlags & Partial<Omit<Namespace, "name">> & { protect?: string[] },
  name: string,
): Promise<ExitCode> =>
  runOnHub(
    flags,
    async (hub) => {
      const before = (await hub.listNamespaces()).find((known) => known.name === name.normalize("NFC"));
      const { visibility, description } = flags;
      const result = await hub.setNamespace(
        name,
        compact({
          visibility,
          description,
          uses: flags.uses?.filter(Boolean),
          protectedAliases: flags.protect?.filter(Boolean),
        }),
      );
      const uses = result.uses.length > 0 ? `, and uses ${result.uses.join(", ")}` : "";
      const guarded = result.protectedAliases ? ` Only an admin may move ${result.protectedAliases.join(", ")}.` : "";
      // A misspelt name would otherwise look like success.
      if (!before) process.stderr.write(`Created the namespace ${result.name}.\n`);
      const dropped = before?.protectedAliases?.filter((alias) => !result.protectedAliases?.includes(alias)) ?? [];
      if (dropped.length > 0 && result.protectedAliases)
        printProblem(
          "warning",
          `Writers may now move ${dropped.join(", ")}.`,
          "--protect sets the whole list, so repeat it for each alias.",
        );
      printResult(flags, result, `${result.name} is ${result.visibility}${uses}.${guarded}`);
    },
    { creates: true, namesDefault: true },
  );
