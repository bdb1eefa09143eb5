import { formatReference, parseReference } from "../../../client/reference.js";
import { quote } from "../../../support/wording.js";
import { type ExitCode, UsageError } from "../../command.js";
import { diffText, unifiedText } from "../../diff-report.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { print, printJson } from "../../output.js";

/** Takes `NAME FROM [TO]` and `NAME:FROM [TO]`. Each of FROM and TO is a selector or a whole reference. */
export function sidesOf(ref: string, others: string[]): [name: string, from: string, to?: string] {
  const first = parseReference(ref);
  const name = formatReference(first.namespace, first.name);
  // A label may have a slash too.
  const isWhole = (side: string): boolean => side === name || /\/.*[:@]/.test(side);
  const selectorOf = (side: string): string => {
    if (!isWhole(side)) return side;
    const other = parseReference(side);
    if (formatReference(other.namespace, other.name) === name) return other.selector ?? "latest";
    throw new UsageError(
      `${quote(side)} is no version of ${name}.`,
      "Pull both, and compare them with promptpack diff.",
    );
  };
  const isSide = first.selector !== undefined || (others.length === 1 && others.every(isWhole));
  const [from, to, extra] = [...(isSide ? [first.selector ?? "latest"] : []), ...others.map(selectorOf)];
  if (from !== undefined && extra === undefined) return [name, from, to];
  throw new UsageError("diff takes one version or two.", `Write them as in ${name}:1.0.0 ${name}:2.0.0.`);
}

export function run(
  flags: HubFlags & { source?: boolean },
  ref: string,
  from?: string,
  to?: string,
): Promise<ExitCode> {
  const sides = sidesOf(ref, [from ?? [], to ?? []].flat());
  return runOnHub(flags, async (hub) => {
    const diff = await hub.diff(...sides);
    if (flags.json) printJson(diff);
    else print(flags.source ? unifiedText(diff.diff) : diffText(diff, [diff.from.version, diff.to.version]));
  });
}
