import { SIGNATURES } from "../../template/helpers/index.js";
import { isMarker } from "../../template/tree.js";
import { expressionsIn, subexpressions, walk } from "../../template/walk.js";
import type { LinkedPrompt } from "../link/index.js";
import { isMessage, type LinkedEntry, type LinkedNode, templatesOf } from "../link/linked.js";

/** In the order that a pack lists them. */
export const FEATURES = ["basic_substitution", "conditionals", "loops", "filters"] as const;
export type Feature = (typeof FEATURES)[number];

export const allEntries = ({ entries, overrides }: LinkedPrompt): LinkedEntry[] =>
  entries.concat(...Array.from(overrides.values(), (override) => override.entries));

/** What a runtime must have to render a prompt. */
export interface Needs {
  features: Set<Feature>;
  /** The lowest format that holds it. A runtime that only knows a lower one would misread it, and so refuses it. */
  format: number;
}

function formatOfNode(node: LinkedNode): number {
  if (node.kind === "text" || (node.kind === "value" && node.expression.kind === "path")) return 1;
  const helpers = expressionsIn(node)
    .flatMap(subexpressions)
    .map((expression) => (expression.kind === "call" ? (SIGNATURES[expression.helper].format ?? 1) : 1));
  return Math.max(isMarker(node) ? 2 : 1, ...helpers);
}

export function needsOf(prompt: LinkedPrompt): Needs {
  const features = new Set<Feature>(["basic_substitution"]);
  let format = 1;
  const raiseFormat = (node: LinkedNode): void => {
    format = Math.max(format, formatOfNode(node));
  };
  const visit = (node: LinkedNode): void => {
    raiseFormat(node);
    if (node.kind === "value" && node.expression.kind === "call") features.add("filters");
    if (node.kind === "block")
      for (const { name } of node.branches) features.add(name === "each" ? "loops" : "conditionals");
  };
  for (const entry of allEntries(prompt)) {
    if (isMessage(entry) ? entry.verbatim : entry.before_user) format = Math.max(format, 2);
    for (const template of isMessage(entry) ? templatesOf(entry) : []) {
      if (Array.isArray(template)) walk(template, visit);
      else if ("files" in template || "chat" in template) format = Math.max(format, 2);
    }
  }
  for (const texts of prompt.sections?.texts.values() ?? []) for (const nodes of texts) walk(nodes, raiseFormat);
  return { features, format };
}
