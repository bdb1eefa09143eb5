import type { Pack } from "../../format/index.js";
import type { Variable } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { SIGNATURES } from "../../template/helpers/index.js";
import { resolvePath, startsScope } from "../../template/scope.js";
import type { Expression } from "../../template/tree.js";
import { expressionsIn, subexpressions, walk } from "../../template/walk.js";
import { templatesIn, treesIn } from "../pack-text.js";
import { variablesIn } from "../pack-variables.js";
import { otherChanges, type PackChange } from "./change.js";
import { schemaChanges } from "./schema.js";

/** The variables that must have some shape: a template loops over them, reads their fields, or computes with them. */
function shapedVariables(pack: Pack, taskType: string): Set<string> {
  const names = new Set<string>();
  walk(treesIn(pack, taskType).flat(), (node, scopes) => {
    const all = expressionsIn(node).flatMap(subexpressions);
    const shaped: Expression[] = [
      ...(node.kind === "block" ? node.branches.filter(startsScope).map(({ subject }) => subject) : []),
      ...all.flatMap((inner) => (inner.kind === "call" && SIGNATURES[inner.helper].needsShape ? inner.args : [])),
    ];
    for (const path of all.filter((inner) => inner.kind === "path")) {
      const target = resolvePath(path, scopes);
      if (target?.kind === "variable" && (target.keys.length > 0 || shaped.includes(path))) names.add(target.name);
    }
  });
  return names;
}

/** A prompt's variables. An inferred one that is only printed or tested has no type here, since any value will do. */
export function comparableVariables(pack: Pack, taskType: string): Map<string, Variable> {
  const variables = variablesIn(pack, taskType);
  const shaped = shapedVariables(pack, taskType);
  const hasDialect = templatesIn(pack, taskType).some((template) => typeof template !== "string");
  for (const variable of variables.values()) {
    const takesAny = hasDialect ? variable.type === "boolean" : !shaped.has(variable.name);
    if (variable.inferred && takesAny) variables.set(variable.name, { ...variable, type: undefined });
  }
  return variables;
}

/** From the least that is asked of a caller to the most. */
const NEEDS = ["optional", "needed where it is printed", "required"];

const needOf = ({ required, needed, default: fallback }: Variable): number =>
  fallback !== undefined ? 0 : required ? 2 : needed ? 1 : 0;

function changesOf(old: Variable | undefined, next: Variable | undefined, name: string, path: string[]): PackChange[] {
  const say = (bump: PackChange["bump"], text: string): PackChange[] => [
    { bump, path, message: `The variable ${quote(name)} ${text}.` },
  ];
  if (old?.fixed && next?.fixed) return otherChanges(old, next, path);
  if (!next) return say(old?.fixed ? "patch" : "minor", "was removed");
  if (next.fixed) return say(old ? "major" : "patch", "is now fixed at build time, so a caller's value is ignored");
  if (!old || old.fixed) return say(needOf(next) > 0 ? "major" : "minor", `was added, and is ${NEEDS[needOf(next)]}`);

  const options = { direction: "input", owner: `the variable ${quote(name)}`, path } as const;
  const [before, after] = [old, next].map((variable) => ({ type: variable.type, ...variable.validation }));
  const rise = needOf(next) - needOf(old);
  const isNowChecked = old.inferred && !next.inferred && (old.type === undefined || old.type === next.type);
  const graded = [
    ...(rise === 0 ? [] : say(rise > 0 ? "major" : "minor", `is now ${NEEDS[needOf(next)]}`)),
    ...(isNowChecked ? say("major", `must now be of type ${next.type}`) : []),
    ...schemaChanges(isNowChecked ? { ...before, type: next.type } : before, after, options),
    ...schemaChanges(old.schema, next.schema, { ...options, path: [...path, "schema"] }),
  ];
  // Beside a graded change, these fields would only say the same again.
  const explained = { type: 0, required: 0, needed: 0, inferred: 0, validation: 0, schema: 0 };
  const rest = (variable: Variable): object => ({ ...variable, ...(graded.length > 0 && explained) });
  return [...graded, ...otherChanges(rest(old), rest(next), path)];
}

export function variableChanges(old: Map<string, Variable>, next: Map<string, Variable>, path: string[]): PackChange[] {
  const changes = [...new Set([...old.keys(), ...next.keys()])].flatMap((name) =>
    changesOf(old.get(name), next.get(name), name, [...path, name]),
  );
  return changes.length > 0 ? changes : otherChanges([...old.keys()], [...next.keys()], path);
}
