import type { Pack } from "../../format/index.js";
import { OTHER_ENVIRONMENT, sampleOf } from "../../support/environments.js";
import { listed } from "../../support/wording.js";
import { highestBump, type PackChange } from "./change.js";
import type { PackDiff } from "./index.js";

/** One side of a comparison. Its sources may give another pack in each environment. */
export interface EnvironmentSide {
  /** The names in each prompt's environment blocks. A finished pack has no entries, since it does not tell. */
  environmentsByPrompt: Map<string, string[]>;
  packIn(env: string): Pack;
}

/** An edit's place and its neighbouring lines differ between environments, but it is still one edit. */
const identityOf = ({ bump, path, message, diff = "" }: PackChange): string =>
  JSON.stringify([bump, path, message, diff.match(/^[-+].*/gm)]);

function limitedTo(environments: string[], change: PackChange): PackChange {
  const named = environments.filter((env) => env !== OTHER_ENVIRONMENT);
  const places = [listed(named), named.length < environments.length && "environments that no block names"];
  const where = places.filter(Boolean).join(" and ");
  return { ...change, message: `${change.message.replace(/\.$/, "")} (in ${where}).` };
}

function firstBlocks(old: EnvironmentSide, next: EnvironmentSide): PackChange[] {
  const message = "It has its first environment block, so callers must now name an environment.";
  return [...next.environmentsByPrompt]
    .filter(([name, environments]) => environments.length > 0 && old.environmentsByPrompt.get(name)?.length === 0)
    .map(([name]) => ({ bump: "major", path: ["prompts", name], message }));
}

/** A new variable in one environment's block breaks that environment's callers, so each is compared. */
export function diffEnvironments(
  old: EnvironmentSide,
  next: EnvironmentSide,
  compare: (old: Pack, next: Pack) => PackDiff,
): PackDiff {
  const named = [old, next].flatMap((side) => [...side.environmentsByPrompt.values()].flat());
  const environments = [...new Set(named), OTHER_ENVIRONMENT];
  const found = new Map<string, { change: PackChange; where: Set<string> }>();
  for (const env of environments) {
    for (const change of compare(old.packIn(sampleOf(env)), next.packIn(sampleOf(env))).changes) {
      const entry = found.get(identityOf(change)) ?? { change, where: new Set() };
      entry.where.add(env);
      found.set(identityOf(change), entry);
    }
  }
  const changes = [
    ...[...found.values()].map(({ change, where }) =>
      where.size === environments.length ? change : limitedTo([...where], change),
    ),
    ...firstBlocks(old, next),
  ];
  return { bump: highestBump(changes), changes };
}
