import { hasSelectors } from "../../../template/name-pattern.js";
import { parseDotprompt } from "../../../template/source/dotprompt.js";
import type { SourceNode } from "../../../template/source/nodes.js";
import { type ParsedSource, parseSource } from "../../../template/source/parse.js";
import { bareName, isMarker } from "../../../template/tree.js";
import { allNodes } from "../../../template/walk.js";
import type { PromptSource } from "../entries.js";
import { isSharedField } from "./fields.js";
import { bodyOf, namesOf, partialNameOf, splitPromptFile } from "./index.js";

/** The dotprompt reading of a file that we read as our own. Undefined if it has a field or a tag that only we have. */
export function asDotprompt({ place, spec, lacksLastBreak }: PromptSource): ParsedSource | undefined {
  const parts = splitPromptFile(place.source, () => {});
  if (!parts || !Object.keys(parts.frontMatter.value).every(isSharedField)) return undefined;
  if (hasOnlyOurTags(spec.system_template ?? "")) return undefined;
  return parseDotprompt(bodyOf({ text: place.source.text, lacksLastBreak }, parts).template);
}

const hasOnlyOurTags = (template: string): boolean =>
  allNodes(parseSource(template).nodes).some(
    (node) =>
      node.kind === "conditional" ||
      node.kind === "cache" ||
      (node.kind === "text" && node.isRaw) ||
      (node.kind === "inclusion" && (node.isVerbatim || node.versions || hasSelectors(node.name.text))),
  );

const isHistory = (node: SourceNode): boolean => node.kind === "value" && bareName(node.expression) === "history";
const isBlank = (node: SourceNode): boolean => node.kind === "text" && node.text.trim() === "";

/** Whether a message has text with blank space at an end, or beside a marker. */
function hasOuterSpace(nodes: SourceNode[]): boolean {
  const all = allNodes(nodes).filter((node) => node.kind !== "block" && !(node.kind === "text" && node.text === ""));
  const isEdge = (node: SourceNode | undefined): boolean => !node || isMarker(node) || isHistory(node);
  return all.some((node, index) => {
    if (node.kind !== "text") return false;
    const isFirst = isEdge(all[index - 1]);
    const isLast = isEdge(all[index + 1]);
    if (isFirst && isLast && isBlank(node)) return false;
    return (isFirst && /^\s/.test(node.text)) || (isLast && /\s$/.test(node.text));
  });
}

/** How dotprompt would read the file otherwise, in words that can follow "In dotprompt,". */
export function differenceOf({ place, name: ownName }: PromptSource, nodes: SourceNode[]): string | undefined {
  const { file } = place.source;
  const partial = partialNameOf(file);
  if (partial) return `it is the partial "${partial}", and no prompt`;
  const { name, variant } = namesOf(file);
  if (variant && ownName.endsWith(`.${variant}`)) return `it is the variant "${variant}" of the prompt "${name}"`;
  const printing = nodes.filter((node) => !isBlank(node));
  const isText = (node: SourceNode | undefined): boolean => !!node && node.kind !== "role" && !isHistory(node);
  if (isText(printing[0])) return "text before any {{role}} is the user's, and here it is the system's";
  if (printing.some((node, index) => isHistory(node) && isText(printing[index + 1])))
    return "text after {{history}} is the assistant's, and here it is the user's";
  return hasOuterSpace(nodes) ? "a message keeps the blank space around it, and here it is trimmed" : undefined;
}
