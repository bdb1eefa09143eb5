import { SIGNATURES } from "../../template/helpers/index.js";
import { isMarker } from "../../template/tree.js";
import { allNodes, expressionsIn, subexpressions } from "../../template/walk.js";
import type { LinkedPrompt } from "../link/index.js";
import { isMessage, type LinkedEntry, type LinkedNode, templatesOf } from "../link/linked.js";

/** In the order that a pack lists them. */
export const FEATURES = ["basic_substitution", "conditionals", "loops", "filters"] as const;
export type Feature = (typeof FEATURES)[number];

export const allEntries = ({ entries, overrides }: LinkedPrompt): LinkedEntry[] => [
  ...entries,
  ...[...overrides.values()].flatMap((override) => override.entries),
];

/** Every node of the prompt's messages, under every override. */
export const nodesOf = (prompt: LinkedPrompt): LinkedNode[] =>
  allEntries(prompt)
    .filter(isMessage)
    .flatMap(templatesOf)
    .flatMap((template) => (Array.isArray(template) ? allNodes(template) : []));

/** What a runtime needs to render the prompt. */
export function featuresOf(prompt: LinkedPrompt): Set<Feature> {
  const features = new Set<Feature>(["basic_substitution"]);
  for (const node of nodesOf(prompt)) {
    if (node.kind === "value" && node.expression.kind === "call") features.add("filters");
    if (node.kind === "block")
      for (const { name } of node.branches) features.add(name === "each" ? "loops" : "conditionals");
  }
  return features;
}

/** The lowest format that holds the prompt. A runtime that only knows a lower one would misread it, and so refuses it. */
export function formatOf(prompt: LinkedPrompt): number {
  const inSections = [...(prompt.sections?.texts.values() ?? [])].flat().flatMap((nodes) => allNodes(nodes));
  let format = 1;
  if (allEntries(prompt).some((entry) => (isMessage(entry) ? entry.verbatim : entry.before_user))) format = 2;
  const templates = allEntries(prompt).filter(isMessage).flatMap(templatesOf);
  if (templates.some((template) => "files" in template || "chat" in template)) format = 2;
  for (const node of [...nodesOf(prompt), ...inSections]) {
    if (isMarker(node)) format = Math.max(format, 2);
    if (node.kind === "text" || (node.kind === "value" && node.expression.kind === "path")) continue;
    for (const expression of expressionsIn(node).flatMap(subexpressions))
      if (expression.kind === "call") format = Math.max(format, SIGNATURES[expression.helper].format ?? 1);
  }
  return format;
}
