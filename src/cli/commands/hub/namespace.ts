import type { Namespace } from "../../../client/api.js";
import { compact } from "../../../runtime/objects.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";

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
      printResult(flags, result, `${result.name} is ${result.visibility}${uses}.${guarded}`);
    },
    { creates: true },
  );
