import { argumentRead } from "../../../template/arguments.js";
import { insideBlocks, keysRead, type Surroundings } from "../../../template/editing/surroundings.js";
import { selectorNames } from "../../../template/name-pattern.js";
import { EACH_ITEM, resolvePath } from "../../../template/scope.js";
import { type Name, type PathExpression, plainPath } from "../../../template/tree.js";
import { pathText } from "../../diagnostics/place.js";
import { fileOf } from "../../formats/entries.js";
import {
  absentFragmentSymbol,
  argumentSymbol,
  fragmentSymbol,
  helperSymbol,
  type Occurrence,
  type ProjectSymbol,
  variableSymbol,
} from "./symbol.js";
import { binderOf } from "./templates.js";
import { type Insertion, receiverOf, type Visit } from "./visits.js";

/** A name in the visited template, and what it means. */
interface Meaning {
  name: Name;
  symbol: ProjectSymbol | undefined;
  isDefinition?: boolean;
}

function parameterSymbol(parameter: Name): ProjectSymbol | undefined {
  const binder = binderOf(parameter);
  if (!binder) return undefined;
  const { entry, place } = binder;
  const id = `parameter:${fileOf(entry)}:${entry.name}:${pathText(place.path)}:${parameter.range?.start}`;
  return { kind: "parameter", name: parameter.text, id };
}

/** The argument or the block parameter that a path starts with. */
function localSymbol(path: PathExpression, { scopes, passed }: Surroundings): ProjectSymbol | undefined {
  const first = path.segments[0]?.text ?? "";
  const given = passed.findLast((each) => argumentRead(path, scopes, [each]));
  const receiver = given?.named.has(first) ? receiverOf(given) : undefined;
  if (receiver) return argumentSymbol(receiver, first);
  const target = resolvePath(path, scopes);
  if (!target || !("isParameter" in target) || !target.isParameter) return undefined;
  const parameter = scopes[target.depth]?.parameters.find(({ text }) => text === first);
  return parameter && parameterSymbol(parameter);
}

function inPath(path: PathExpression, around: Surroundings, owner: string): Meaning[] {
  const local = localSymbol(path, around);
  const keys = keysRead(path, around);
  return path.segments.map((name, index) => {
    if (index === 0 && (local || path.isData)) return { name, symbol: local };
    // A path and the keys that it reads end in the same names.
    const laterNames = path.segments.length - 1 - index;
    const symbol = keys && variableSymbol(owner, keys.slice(0, keys.length - laterNames));
    return { name, symbol: symbol?.name === EACH_ITEM ? undefined : symbol };
  });
}

function inInsertion({ node, around, fragments }: Insertion, { template, root }: Visit): Meaning[] {
  const { name, args } = node;
  const symbols = fragments.length > 0 ? fragments.map(fragmentSymbol) : [absentFragmentSymbol(name.text)];
  const selectors = selectorNames(template.text.slice(name.range.start, name.range.end), name.range.start);
  return [
    ...symbols.map((symbol) => ({ name, symbol })),
    // A selector is an argument or a whole variable, even inside a loop.
    ...selectors.map((selector) => {
      const local = localSymbol(plainPath([selector.text]), around);
      return { name: selector, symbol: local?.kind === "argument" ? local : variableSymbol(root.id, [selector.text]) };
    }),
    ...fragments.flatMap((fragment) =>
      args.map((arg) => ({ name: arg.name, symbol: argumentSymbol(fragment, arg.name.text), isDefinition: true })),
    ),
  ];
}

/** Every name in a template, with what it means on this visit. */
export function occurrencesInTemplate(visit: Visit): Occurrence[] {
  const { root, template, surroundings, insertions } = visit;
  const { expressions, parameters, readings } = template.names;
  const listedTags = new Set(insertions.flatMap(({ node, isListed }) => (isListed ? node.name.range.start : [])));
  const meanings: Meaning[] = [
    ...parameters.map((name) => ({ name, symbol: parameterSymbol(name), isDefinition: true })),
    ...expressions.flatMap(({ item, blocks }): Meaning[] => {
      if (item.kind === "call")
        return [{ name: { text: item.helper, range: item.helperRange }, symbol: helperSymbol(item.helper) }];
      if (item.kind === "literal" || (item.range && listedTags.has(item.range.start))) return [];
      return inPath(item, insideBlocks(surroundings, blocks), root.id);
    }),
    ...insertions.flatMap((insertion) => inInsertion(insertion, visit)),
    ...readings.map(({ name, start, end }) => ({
      name: { text: name, range: { start, end } },
      symbol: variableSymbol(root.id, [name]),
    })),
  ];
  return meanings.flatMap(({ name: { text, range }, symbol, isDefinition }) =>
    symbol && range ? { symbol, place: template.place.within(range), written: text, isDefinition } : [],
  );
}
