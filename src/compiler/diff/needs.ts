import type { Pack, PackTemplate } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { SIGNATURES } from "../../template/helpers/index.js";
import {
  EACH_ITEM,
  rootedPath,
  type Scopes,
  scopesInside,
  spellRootedPath,
  startsScope,
} from "../../template/scope.js";
import type { Expression, TemplateNode } from "../../template/tree.js";
import { expressionsIn } from "../../template/walk.js";
import { templatesIn, treesIn } from "../pack-text.js";
import { type PackChange, without } from "./change.js";

/* What a template asks of its callers beyond its variables: a dialect, and the fields of their values. */

/** The paths without which an expression has no value. */
function neededPaths(expression: Expression, scopes: Scopes): string[][] {
  if (expression.kind !== "call") return [rootedPath(expression, scopes)].filter((path) => path !== undefined);
  const needsArguments = SIGNATURES[expression.helper].mayBeAbsent === "none";
  return needsArguments ? expression.args.flatMap((arg) => neededPaths(arg, scopes)) : [];
}

/** The paths that are printed whatever any condition says. A render fails without one. */
function printedPaths(nodes: TemplateNode[], scopes: Scopes): string[][] {
  return nodes.flatMap((node): string[][] => {
    if (node.kind !== "block") return expressionsIn(node).flatMap((expression) => neededPaths(expression, scopes));
    const [first] = node.branches;
    return first && startsScope(first) ? printedPaths(first.body, scopesInside(first, scopes)) : [];
  });
}

const isRequiredBy = (schema: unknown, [key, ...rest]: string[]): boolean =>
  key === undefined ||
  (key === EACH_ITEM
    ? isRequiredBy(own(schema, "items"), rest)
    : [own(schema, "required")].flat().includes(key) && isRequiredBy(own(own(schema, "properties"), key), rest));

const pathsIn = (pack: Pack, taskType: string): string[][] => printedPaths(treesIn(pack, taskType).flat(), []);

const dialectsIn = (templates: PackTemplate[]): string[] =>
  templates.flatMap((template) => (typeof template === "string" ? [] : template.dialect));

/** `variables` are those that the old prompt required, so that callers already pass them. */
export function needChanges(
  oldPack: Pack,
  newPack: Pack,
  taskType: string,
  variables: Map<string, Variable>,
): PackChange[] {
  const [old, next] = [templatesIn(oldPack, taskType), templatesIn(newPack, taskType)];
  const path = ["prompts", taskType];
  const [dialect] = dialectsIn(next);
  // The fields that a dialect read are not known, so none of them counts as new.
  if (dialectsIn(old).length > 0) return [];
  if (dialect) {
    const message = `It is now written in ${dialect}, so callers must load promptpack/dialects.`;
    return [{ bump: "major", path: [...path, "template_format"], message }];
  }
  const known = pathsIn(oldPack, taskType).flatMap((keys) =>
    keys.map((_key, index) => spellRootedPath(keys.slice(0, index + 1))),
  );
  const asked = pathsIn(newPack, taskType).filter(([name = "", ...keys]) => {
    const variable = variables.get(name);
    return variable?.required && !isRequiredBy(variable.schema, keys) && keys.at(-1) !== "length";
  });
  return without([...new Set(asked.map(spellRootedPath))], known).map((field) => ({
    bump: "major",
    path: [...path, "variables", field],
    message: `The field ${quote(field)} is now printed, so callers must give it.`,
  }));
}
