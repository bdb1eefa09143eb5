import { matchesGlob } from "../../runtime/models.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource } from "../formats/entries.js";
import type { LinkedPrompt } from "../link/index.js";
import { parseTemplate } from "../parse/index.js";
import type { Expression, Node } from "../parse/syntax.js";
import type { Library } from "../project/sources.js";
import { fragmentScanner, promptScanner } from "./scan-text.js";

interface Mention {
  name: string;
  isInclusion?: boolean;
}

const SELECTOR = /\{\{(.*?)\}\}/g;

function inExpression(expression: Expression): Mention[] {
  if (expression.kind !== "path") return expression.kind === "call" ? expression.args.flatMap(inExpression) : [];
  const name = expression.keys[expression.isData ? 1 : 0];
  return name === undefined ? [] : [{ name }];
}

function inNode(node: Node): Mention[] {
  if (node.kind === "value") return inExpression(node.expression);
  if (node.kind === "inclusion") return [{ name: node.name, isInclusion: true }];
  if (node.kind === "escaped") return [{ name: node.name }];
  if (node.kind === "conditional") return node.body.flatMap(inNode);
  if (node.kind !== "block") return [];
  return [
    ...node.branches.flatMap(({ subject, body }) => [...inExpression(subject), ...body.flatMap(inNode)]),
    ...(node.otherwise ?? []).flatMap(inNode),
  ];
}

const inText = (text: string, place: Place): Mention[] => parseTemplate(text, place).nodes.flatMap(inNode);
const [inPrompt, inFragment] = [promptScanner(inText), fragmentScanner(inText)];
const known = new WeakMap<LinkedPrompt, Mention[]>();

/** The fragments that a name or a path can select, whatever values its variables have. */
export function fragmentsFor(name: string, path: string | undefined, from: string, library: Library): FragmentSource[] {
  const target = path ?? name;
  const glob = target.replace(SELECTOR, "*");
  const among = (candidates: () => string[]): string[] =>
    glob === target ? [target] : candidates().filter((candidate) => matchesGlob(glob, candidate));
  if (path === undefined)
    return among(() => library.fragmentNames(from)).flatMap((match) => library.fragmentsNamed(match, from));
  const folder = glob.replace(/\/?[^/]*\*.*/s, "") || ".";
  return among(() => library.filesBelow(folder)).flatMap((file) => library.fragmentAt(file, name) ?? []);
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
    for (const [, selector = ""] of (listed?.path ?? name).matchAll(SELECTOR)) names.add(selector);
    for (const fragment of fragmentsFor(name, listed?.path, prompt.source.place.source.file, library)) {
      if (!fragments.has(fragment)) pending.push(...inFragment(fragment));
      fragments.add(fragment);
    }
  }
  return { names, fragments };
}
