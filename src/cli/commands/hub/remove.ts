import { parseReference } from "../../../client/reference.js";
import { plural } from "../../../support/wording.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { printResult } from "../../hub/report.js";

export function run(flags: HubFlags & { all?: boolean }, ref: string): Promise<ExitCode> {
  if (Boolean(parseReference(ref).selector) === Boolean(flags.all))
    throw new UsageError(
      "remove takes either a selector or --all.",
      "Name one version, as in acme/triage:1.0.0, or pass --all.",
    );
  return runOnHub(flags, async (hub) => {
    const result = await hub.remove(ref, { all: flags.all });
    printResult(flags, result, `Removed ${plural(result.removed, "version")}.`);
  });
}
