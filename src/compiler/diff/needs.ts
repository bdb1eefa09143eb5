import type { Pack, PackTemplate } from "../../format/index.js";
import { type Node, parseTemplate, type Tag } from "../../runtime/template.js";
import { own } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { templatesIn } from "../pack-text.js";
import { type PackChange, without } from "./change.js";

/* What a template asks of its callers beyond its variables: a dialect, and the fields of their values. */

const PLAIN_PATH = /^(?:@root\.)?[\p{L}_$][\p{L}\p{N}_$.-]*$/u;
/** Stands for each item of a list. */
const ITEM = "[]";

interface Scope {
  /** From the prompt's variables. Absent where the subject is no plain path. */
  path?: string[];
  parameter?: string;
}

function pathOf(source: string, scopes: Scope[]): string[] | undefined {
  if (!PLAIN_PATH.test(source) || source === "else") return;
  const [first = "", ...rest] = source.split(".");
  if (first === "@root") return rest;
  const named = scopes.findLast(({ parameter }) => parameter === first);
  const start = scopes.length === 0 ? [] : (named ?? scopes.at(-1))?.path;
  return start && [...start, ...(named || first === "this" ? rest : [first, ...rest])];
}

/** The paths that are printed whatever any condition says. A render fails without one. */
function printedPaths(nodes: Node[], scopes: Scope[]): string[][] {
  return nodes.flatMap((node): string[][] => {
    if (typeof node === "string") return [];
    if (!Array.isArray(node)) return [pathOf(node.content, scopes)].filter((path) => path !== undefined);
    const [, name, subject = "", parameters] = (node[0] as Tag).block;
    if (name !== "each" && name !== "with") return [];
    const path = pathOf(subject.trim(), scopes);
    const end = node.findIndex((inner) => /^else\b/.test((inner as Tag).content ?? ""));
    const scope = { path: path && name === "each" ? [...path, ITEM] : path, parameter: parameters?.match(/\S+/)?.[0] };
    return printedPaths(node.slice(1, end), [...scopes, scope]);
  });
}

const isRequiredBy = (schema: unknown, [key, ...rest]: string[]): boolean =>
  key === undefined ||
  (key === ITEM
    ? isRequiredBy(own(schema, "items"), rest)
    : [own(schema, "required")].flat().includes(key) && isRequiredBy(own(own(schema, "properties"), key), rest));

const pathsIn = (templates: PackTemplate[]): string[][] =>
  templates.flatMap((template) => (typeof template === "string" ? printedPaths(parseTemplate(template), []) : []));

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
  const spelled = (keys: string[]): string => keys.join(".").replaceAll(`.${ITEM}`, ITEM);
  const known = pathsIn(old).flatMap((keys) => keys.map((_key, index) => spelled(keys.slice(0, index + 1))));
  const asked = pathsIn(next).filter(([name = "", ...keys]) => {
    const variable = variables.get(name);
    return variable?.required && !isRequiredBy(variable.schema, keys) && keys.at(-1) !== "length";
  });
  return without([...new Set(asked.map(spelled))], known).map((field) => ({
    bump: "major",
    path: [...path, "variables", field],
    message: `The field ${quote(field)} is now printed, so callers must give it.`,
  }));
}
