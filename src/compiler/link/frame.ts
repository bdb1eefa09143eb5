import type { FragmentArguments } from "../../template/arguments.js";
import type { Scopes } from "../../template/scope.js";
import type { SyntaxName } from "../../template/source/syntaxes.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource } from "../formats/entries.js";
import { LIMITS } from "../limits.js";

/** What surrounds the nodes being linked. */
export interface Frame {
  /** Of the template or the fragment that holds them. */
  place: Place;
  syntax: SyntaxName | undefined;
  scopes: Scopes;
  /** The number of open blocks that only a render can decide. */
  depth: number;
  /** The variables that an `#if` around these nodes has found to have a value. */
  guarded: string[];
  /** The open fragments, outermost first. */
  chain: FragmentSource[];
  /** What was passed to those of them that take arguments. */
  passed: FragmentArguments[];
  indent: string;
}

export const topFrame = (place: Place, syntax: SyntaxName | undefined): Frame => ({
  place,
  syntax,
  scopes: [],
  depth: 0,
  guarded: [],
  chain: [],
  passed: [],
  indent: "",
});

/** Stops the linking of a prompt that is past a limit. */
export class LimitError extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message);
  }
}

export function insideBlock(frame: Frame, place: Place): Frame {
  if (frame.depth < LIMITS.blockDepth) return { ...frame, depth: frame.depth + 1 };
  throw new LimitError(limitExceeded(place, { what: "nested blocks", limit: LIMITS.blockDepth }));
}
