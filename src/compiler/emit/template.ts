import { spellWithOrigins } from "../../template/pack/origins.js";
import { printPack } from "../../template/pack/print.js";
import { mergeStretches, OWN_TEXT, type Stretch } from "../../template/stretches.js";
import { allNodes } from "../../template/walk.js";
import type { LinkedNode } from "../link/linked.js";

/** A linked template in the pack's syntax. */
export function printTemplate(nodes: LinkedNode[]): string {
  const parts = aroundAssembly(nodes);
  return parts ? parts.before + parts.assembly + parts.after : printPack(nodes);
}

/** A template with no assembly in the pack's syntax, cut into stretches by fragment. */
export function printByOrigin(nodes: LinkedNode[]): Stretch[] {
  const literals = allNodes(nodes)
    .filter((node) => node.kind === "text")
    .map(
      ({ text, fragment: name }): Stretch => ({
        text,
        origin: name === undefined ? OWN_TEXT : { kind: "fragment", name },
      }),
    );
  return mergeStretches(spellWithOrigins(printPack(nodes), literals));
}

/** The assembly of sections and what stands around it, if the nodes hold one. */
export function aroundAssembly(nodes: LinkedNode[]): { before: string; assembly: string; after: string } | undefined {
  const index = nodes.findIndex((node) => node.kind === "text" && node.isAssembly);
  const found = nodes[index];
  if (found?.kind !== "text") return undefined;
  return { before: printPack(nodes.slice(0, index)), assembly: found.text, after: printPack(nodes.slice(index + 1)) };
}
