import { idDuplicate, referenceUnknown } from "../diagnostics/catalogue/references.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { Sources } from "../project/sources.js";

export type Refer = (name: string | undefined, place: Place) => void;

/** Builds a check that a name, if there is one, is among `names`. */
export const referrer =
  (kind: string, names: string[], report: Report): Refer =>
  (name, place) => {
    if (name !== undefined && !names.includes(name)) report(referenceUnknown(place, { kind, name, names }));
  };

/** What a broken file defines is unknown, so until it is mended no prompt or tool counts as missing. */
export const sourceReferrer = (kind: "prompt" | "tool", sources: Sources, report: Report): Refer =>
  sources.isIncomplete
    ? () => {}
    : referrer(kind, [...(kind === "prompt" ? sources.prompts : sources.tools).keys()], report);

/** MCP servers and other agents supply these tools at run time. */
export const isRemoteTool = (name: string): boolean => /^(?:mcp|a2a)__/.test(name);

export function checkUniqueIds(kind: string, items: { id: string; place: Place }[], report: Report): void {
  const seen = new Map<string, Place>();
  for (const { id, place } of items) {
    const twin = seen.get(id);
    if (twin) report(idDuplicate(place.at("id"), { kind, id }, firstDefined(twin.at("id"))));
    else seen.set(id, place);
  }
}
