import { type FragmentArguments, withArguments } from "../arguments.js";
import { rootedPath, type Scopes } from "../scope.js";
import type { Expression } from "../tree.js";

/** What lies around a tag: open blocks, and what was passed to the fragments that hold it. */
export interface Surroundings {
  scopes: Scopes;
  passed: readonly FragmentArguments[];
}

export const TOP_LEVEL: Surroundings = { scopes: [], passed: [] };

/** Those of a tag that stands inside its own template's blocks. */
export function insideBlocks(outer: Surroundings, blocks: Scopes): Surroundings {
  if (blocks.length === 0) return outer;
  const scopes = [...outer.scopes];
  for (const block of blocks) scopes.push({ ...block, subject: withArguments(block.subject, scopes, outer.passed) });
  return { scopes, passed: outer.passed };
}

/** As `rootedPath`, and through fragments' arguments. */
export const keysRead = (expression: Expression, { scopes, passed }: Surroundings): string[] | undefined =>
  rootedPath(withArguments(expression, scopes, passed), scopes);
