import { printPack } from "../../template/pack/print.js";
import type { LinkedNode } from "../link/linked.js";

/** A linked template in the pack's syntax. */
export function printTemplate(nodes: LinkedNode[]): string {
  const parts = aroundAssembly(nodes);
  return parts ? parts.before + parts.assembly + parts.after : printPack(nodes);
}

/** The assembly of sections and what stands around it, if the nodes hold one. */
export function aroundAssembly(nodes: LinkedNode[]): { before: string; assembly: string; after: string } | undefined {
  const index = nodes.findIndex((node) => node.kind === "text" && node.isAssembly);
  const found = nodes[index];
  if (found?.kind !== "text") return undefined;
  return { before: printPack(nodes.slice(0, index)), assembly: found.text, after: printPack(nodes.slice(index + 1)) };
}
