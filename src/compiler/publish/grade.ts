import type { Pack } from "../../format/index.js";
import { OTHER_ENVIRONMENT, sampleOf } from "../../support/environments.js";
import { listed } from "../../support/wording.js";
import { highestBump, type PackChange } from "../diff/change.js";
import { gradePacks, type PackDiff } from "../diff/index.js";
import { type Bundle, buildBundle } from "./bundle.js";

/** One side of a comparison. A pack has no bundle. */
export interface Side {
  version: string;
  pack: Pack;
  bundle?: Bundle;
  environments: string[];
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

/** A new variable in one environment's block breaks that environment's callers, so each is compared. */
export function grade({ old, next }: { old: Side; next: Side }): PackDiff {
  const packIn = ({ bundle, pack }: Side, env: string): Pack =>
    (bundle && buildBundle(bundle, { env: sampleOf(env), version: "1.0.0" }).pack) ?? pack;
  const environments = [...new Set([...old.environments, ...next.environments]), OTHER_ENVIRONMENT];
  const found = new Map<string, { change: PackChange; where: Set<string> }>();
  for (const env of environments) {
    for (const change of gradePacks(packIn(old, env), packIn(next, env)).changes) {
      const entry = found.get(identityOf(change)) ?? { change, where: new Set() };
      entry.where.add(env);
      found.set(identityOf(change), entry);
    }
  }
  const changes = [...found.values()].map(({ change, where }) =>
    where.size === environments.length ? change : limitedTo([...where], change),
  );
  if (next.bundle && old.environments.length === 0 && next.environments.length > 0) {
    const message = "It has its first environment block, so callers must now name an environment.";
    changes.push({ bump: "major", path: ["prompts", next.bundle.name], message });
  }
  return { bump: highestBump(changes), changes };
}
