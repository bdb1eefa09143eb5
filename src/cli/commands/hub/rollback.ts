import { parseReference } from "../../../client/reference.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags, ReleaseFlags } from "../../hub/flags.js";
import { printResult, printRisks, shortRef } from "../../hub/report.js";

export function run(flags: HubFlags & ReleaseFlags & { expect?: string }, ref: string): Promise<ExitCode> {
  if (!parseReference(ref).selector)
    throw new UsageError("rollback needs the version to go back to.", `Write it as in ${ref}:1.0.0.`);
  const { alias, author, changelog, expect } = flags;
  return runOnHub(flags, async (hub) => {
    const version = await hub.rollback(ref, { alias, author, changelog, expect });
    printResult(flags, version, `Published ${ref} again, as ${shortRef(version)}.`);
    if (!flags.json) printRisks(version);
  });
}
