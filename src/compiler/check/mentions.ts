import { fitsNamePattern, fixedFolder, hasSelectors, selectorsIn } from "../../template/name-pattern.js";
import type { SourceNode } from "../../template/source/nodes.js";
import { parseSource } from "../../template/source/parse.js";
import { allNodes, expressionsIn, pathsIn } from "../../template/walk.js";
import type { FragmentSource } from "../formats/entries.js";
import type { LinkedPrompt } from "../link/index.js";
import type { Library } from "../project/sources.js";
import { fragmentScanner, promptScanner } from "./scan-text.js";

interface Mention {
  name: string;
  isInclusion?: boolean;
}

function inNode(node: SourceNode): Mention[] {
  const paths = expressionsIn(node).flatMap(pathsIn);
  const names = paths.flatMap(({ isData, segments }) => segments[isData ? 1 : 0]?.text ?? []);
  if (node.kind === "escape") names.push(node.name);
  const mentions = names.map((name) => ({ name }));
  return node.kind === "inclusion" ? [...mentions, { name: node.name.text, isInclusion: true }] : mentions;
}

const inText = (text: string): Mention[] => allNodes(parseSource(text).nodes).flatMap(inNode);
const [inPrompt, inFragment] = [promptScanner(inText), fragmentScanner(inText)];
const known = new WeakMap<LinkedPrompt, Mention[]>();

/** The fragments that a name or a path can select, whatever values its variables have. */
export function fragmentsFor(name: string, path: string | undefined, from: string, library: Library): FragmentSource[] {
  const target = path ?? name;
  const among = (candidates: () => string[]): string[] =>
    hasSelectors(target) ? candidates().filter((candidate) => fitsNamePattern(target, candidate)) : [target];
  if (path === undefined)
    return among(() => library.fragmentNames(from)).flatMap((match) => library.fragmentsNamed(match, from));
  return among(() => library.filesBelow(fixedFolder(target))).flatMap((file) => library.fragmentAt(file, name) ?? []);
}

/**
 * All that a prompt's tags name, even in the branches that this build drops: another environment's block, or the
 * other choices of a fixed variable. It parses the prompt again, so ask only about what already seems unused.
 */
export function mentionsOf(
  prompt: LinkedPrompt,
  library: Library,
): { names: Set<string>; fragments: Set<FragmentSource> } {
  const own = known.get(prompt) ?? inPrompt(prompt);
  known.set(prompt, own);
  const [pending, names, fragments] = [[...own], new Set<string>(), new Set<FragmentSource>()];
  for (const { name, isInclusion } of pending) {
    names.add(name);
    const listed = prompt.state.fragments.listed.get(name);
    if (!isInclusion && !listed) continue;
    for (const selector of selectorsIn(listed?.path ?? name)) names.add(selector);
    for (const fragment of fragmentsFor(name, listed?.path, prompt.source.place.source.file, library)) {
      if (!fragments.has(fragment)) pending.push(...inFragment(fragment));
      fragments.add(fragment);
    }
  }
  return { names, fragments };
}
