import { print } from "../../runtime/values.js";
import { placeholderPattern } from "../../sections/parts.js";
import type { Place } from "../diagnostics/place.js";
import type { LinkedNode, LinkedText } from "./linked.js";

interface Placeholders {
  /** The section's `template_vars`. */
  names: string[];
  fixed: ReadonlyMap<string, unknown>;
  place: Place;
}

/** Puts a tag that prints nothing inside each `{name}`, so that the assembly does not take it for a placeholder. */
function sealed(node: LinkedText, { names, place }: Placeholders): LinkedNode[] {
  const nothing: LinkedNode = { kind: "value", expression: { kind: "literal", value: "" }, place };
  const nodes: LinkedNode[] = [];
  let start = 0;
  for (const { index } of node.text.matchAll(placeholderPattern(names))) {
    nodes.push({ ...node, text: node.text.slice(start, index + 1) }, nothing);
    start = index + 1;
  }
  return [...nodes, { ...node, text: node.text.slice(start) }];
}

function settleText(node: LinkedText, placeholders: Placeholders): LinkedNode[] {
  if (node.isRaw || node.isValue) return sealed(node, placeholders);
  const { names, fixed } = placeholders;
  // With a group in the pattern, `split` gives text and names in turn.
  return node.text.split(placeholderPattern(names)).flatMap((piece, index) => {
    if (index % 2 === 0) return { ...node, text: piece };
    if (!fixed.has(piece)) return { ...node, text: `{${piece}}` };
    return sealed({ ...node, text: print(fixed.get(piece)), isValue: true }, placeholders);
  });
}

/**
 * A value that the build fixes goes into a section's `{name}` for good, so that no caller's can replace it. In such a
 * value, or in a raw block, `{name}` is only text.
 */
export function settlePlaceholders(nodes: LinkedNode[], placeholders: Placeholders): LinkedNode[] {
  if (placeholders.names.length === 0) return nodes;
  const settle = (body: LinkedNode[]): LinkedNode[] => settlePlaceholders(body, placeholders);
  return nodes.flatMap((node): LinkedNode[] => {
    if (node.kind === "text") return settleText(node, placeholders);
    if (node.kind !== "block") return [node];
    const branches = node.branches.map((branch) => ({ ...branch, body: settle(branch.body) }));
    return [{ ...node, branches, otherwise: node.otherwise && settle(node.otherwise) }];
  });
}
