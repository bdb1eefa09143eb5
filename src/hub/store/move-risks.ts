import { isDeepStrictEqual } from "node:util";
import type { MovedVersion, VersionDiff } from "../../client/api.js";
import { dialectsIn } from "../../client/needs.js";
import type { Side } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { extensionOf } from "../../runtime/pack.js";
import { listed, quote } from "../../support/wording.js";
import type { Context } from "./access.js";
import type { VersionRow } from "./tables.js";
import { diffOf, infoOf, rowById, sideOf } from "./versions.js";

const MOST_REASONS = 5;

/** The lowest in which the hub can give it. */
const formatOf = (pack: Pack): number =>
  extensionOf(pack)?.only_for_validators ? 1 : (extensionOf(pack)?.format ?? 1);

/** What a client needs for `to` and did not need for `from`. Each ends the sentence "It …". */
function newNeeds(from: VersionRow, to: VersionRow): string[] {
  const oldPack: Pack = JSON.parse(from.pack);
  const newPack: Pack = JSON.parse(to.pack);
  const needs: string[] = [];
  if (infoOf(from).environments.length === 0 && infoOf(to).environments.length > 0)
    needs.push("has environment blocks, so a client must name an env");
  const known = dialectsIn(extensionOf(oldPack));
  const dialects = [...new Set(dialectsIn(extensionOf(newPack)))].filter((dialect) => !known.includes(dialect));
  if (dialects.length > 0) needs.push(`is written in ${listed(dialects)}, so a client must be given the dialects`);
  if (formatOf(newPack) > formatOf(oldPack))
    needs.push(`has pack format ${formatOf(newPack)}, which an earlier release of the client refuses`);
  return needs;
}

function breakingWarning(alias: string, { from, to, changes }: VersionDiff): string {
  const reasons = changes.filter(({ bump }) => bump === "major").map(({ message }) => message);
  const more = reasons.length > MOST_REASONS ? ` There are ${reasons.length - MOST_REASONS} more.` : "";
  return `From ${from.version} to ${to.version}, ${quote(alias)} of ${to.namespace}/${to.name} crosses a breaking change. ${reasons.slice(0, MOST_REASONS).join(" ")}${more}`;
}

/** How a move may break the alias's callers. It runs after the move, so that busy workers never hold up a way back. */
export async function risksOfMove(
  context: Context,
  alias: string,
  from: VersionRow,
  to: VersionRow,
): Promise<Pick<MovedVersion, "warnings" | "aliasDiff">> {
  const warnings = newNeeds(from, to).map(
    (need) => `Clients of ${quote(alias)} may be unable to render ${to.artifact} ${to.version}. It ${need}.`,
  );
  try {
    const diff = await diffOf(context, from, to);
    if (diff.bump === "major") return { warnings: [breakingWarning(alias, diff), ...warnings], aliasDiff: diff };
  } catch (error) {
    context.store.onError(error);
    warnings.push(
      `${to.artifact} ${to.version} could not be compared with ${from.version}, so the move may be a breaking one.`,
    );
  }
  return warnings.length > 0 ? { warnings } : {};
}

/** A rollback compiles the old version's sources, which a later release may read differently than the one that stored them. */
export async function driftOfRollback({ store }: Context, target: VersionRow, copyId: string): Promise<string[]> {
  // Such a version is built for each pull, so its copy gives the same.
  if (infoOf(target).environments.length > 0) return [];
  const storedPack = (row: VersionRow): Side => ({ ...sideOf(row), bundle: undefined });
  try {
    const copy = await rowById(store.db, copyId);
    const diff = await store.jobs.run("grade", { old: storedPack(target), next: storedPack(copy) });
    const changes = diff.changes.filter(({ path }) => !isDeepStrictEqual(path, ["prompts", target.name, "version"]));
    if (changes.length === 0) return [];
    const reasons = changes.slice(0, MOST_REASONS).map(({ message }) => message);
    return [
      `${target.artifact} ${copy.version} differs from ${target.version}, because this release compiles its sources differently. ${reasons.join(" ")} For exactly the old version, move an alias to it.`,
    ];
  } catch (error) {
    // The rollback is stored by now, so it must not seem to have failed.
    store.onError(error);
    return [];
  }
}
