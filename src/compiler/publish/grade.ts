import type { Pack } from "../../format/index.js";
import { diffEnvironments, type EnvironmentSide } from "../diff/environments.js";
import { gradePacks, type PackDiff } from "../diff/index.js";
import { type Bundle, buildBundle } from "./bundle.js";

/** One side of a comparison. A pack has no bundle. */
export interface Side {
  version: string;
  pack: Pack;
  bundle?: Bundle;
  environments: string[];
}

const inEnvironments = ({ bundle, pack, environments }: Side): EnvironmentSide => ({
  environmentsByPrompt: new Map(bundle && [[bundle.name, environments]]),
  packIn: (env) => (bundle && buildBundle(bundle, { env, version: "1.0.0" }).pack) ?? pack,
});

export const grade = ({ old, next }: { old: Side; next: Side }): PackDiff =>
  diffEnvironments(inEnvironments(old), inEnvironments(next), gradePacks);
