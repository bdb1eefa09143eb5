import compare from "semver/functions/compare.js";
import inc from "semver/functions/inc.js";
import valid from "semver/functions/valid.js";
import type { Bump } from "../../client/api.js";
import type { PackDiff } from "../../compiler/index.js";
import { isRaisedEnough, leastVersion } from "../../compiler/service.js";
import { conflict } from "../errors.js";
import type { VersionRow } from "./tables.js";

export type Numbered = Pick<
  VersionRow,
  "id" | "revision" | "version" | "label" | "declared" | "fingerprint" | "removed_at"
>;

const highest = (rows: Numbered[]): Numbered | undefined =>
  rows.reduce<Numbered | undefined>(
    (best, row) => (best && compare(best.version, row.version) >= 0 ? best : row),
    undefined,
  );

/** The versions of one name so far, newest first. */
export class History {
  readonly live: Numbered[];

  constructor(readonly all: Numbered[]) {
    this.live = all.filter((row) => row.removed_at === null);
  }

  isTaken(version: string): boolean {
    return this.all.some((row) => row.label === version || compare(row.version, version) === 0);
  }

  /** The version that a new one follows: the one below its number, or else the newest from the same source version. */
  baseOf(wanted: string | undefined, declared: string): Numbered | undefined {
    if (wanted) return highest(this.live.filter(({ version }) => compare(version, wanted) < 0));
    return this.live.find((row) => declared !== "" && row.declared === declared) ?? highest(this.live);
  }

  /** The number after `base`, or after all if that one is taken. */
  raise(base: Numbered | undefined, next: (version: string) => string): string {
    const version = base && next(base.version);
    if (version && (!valid(version) || !this.isTaken(version))) return version;
    const top = highest(this.all);
    let free = top ? next(top.version) : "1.0.0";
    while (valid(free) && this.isTaken(free)) free = next(free);
    return free;
  }
}

/** By an explicit bump, else by the least that the grade asks for. */
export const raiser =
  (bump: Bump | undefined, grade: PackDiff["bump"]) =>
  (version: string): string =>
    (bump ? inc(version, bump) : leastVersion(version, grade === "none" ? "patch" : grade)) as string;

export function checkRaisedEnough(artifact: string, base: string, version: string, { bump, changes }: PackDiff): void {
  if (bump !== "major" || isRaisedEnough(base, version, bump)) return;
  const reasons = changes
    .filter((change) => change.bump === "major")
    .slice(0, 5)
    .map(({ message }) => message);
  throw conflict(
    `${artifact} ${version} would break the callers of ${base}, so it must be ${leastVersion(base, bump)} or higher. ${reasons.join(" ")}`,
  );
}
