import type { VariableType } from "../../format/index.js";
import { SIGNATURES } from "../../template/helpers/index.js";
import { resolvePath, rootedPath, type Scopes } from "../../template/scope.js";
import type { CallExpression, Expression, Opening, PathExpression } from "../../template/tree.js";
import type { Place } from "../diagnostics/place.js";
import { placeOf } from "./linked.js";

/** One place where a template reads a variable. */
export interface Use {
  place: Place;
  /** The type that this use suggests. */
  type: VariableType;
  /** Whether a render fails without the value: always, only if this branch is taken, or never. */
  need: "always" | "in-branch" | "never";
  /** The tag is nothing but the variable's name. */
  isBare?: boolean;
  /** The path below the variable. */
  keys?: string[];
  /** The literal that `eq` or `ne` holds the variable against. */
  comparedWith?: unknown;
  /** It selects a fragment, and these values do so. */
  selects?: { choices: unknown[]; isRequired: boolean };
}

/** What a tag asks of an expression. */
export type Demand = Pick<Use, "type" | "need" | "comparedWith" | "isBare">;

/** The variable that an expression is, whole. */
export function wholeVariable(expression: Expression, scopes: Scopes): string | undefined {
  const target = expression.kind === "path" ? resolvePath(expression, scopes) : undefined;
  return target?.kind === "variable" && target.keys.length === 0 ? target.name : undefined;
}

/** What a helper asks of its argument at this index, when `demand` is asked of its result. */
function argumentDemand({ helper, args }: CallExpression, index: number, demand: Demand): Demand {
  const { types, mayBeAbsent, isEquality } = SIGNATURES[helper];
  const isOptional = demand.need === "never" || mayBeAbsent === "all" || (mayBeAbsent === "first" && index === 0);
  // A fallback is only printed in place of the first argument.
  const need = isOptional ? "never" : mayBeAbsent === "first" ? "in-branch" : demand.need;
  const other = isEquality ? args[1 - index] : undefined;
  const comparedWith = other?.kind === "literal" ? other.value : undefined;
  if (typeof comparedWith === "number") return { type: "number", need, comparedWith };
  if (typeof comparedWith === "boolean") return { type: "boolean", need, comparedWith };
  return { type: types[index] ?? types.at(-1) ?? demand.type, need, comparedWith };
}

/** What the templates of one prompt read. */
export class Uses {
  readonly byVariable = new Map<string, Use[]>();
  /** Names that are looked up in the item of an `#each` or the subject of a `#with`. */
  readonly inScopes: { name: string; place: Place; isLoop: boolean; variable?: string }[] = [];
  /** A template reads every variable at once, as `{{json @root}}` does. */
  readsAll = false;

  add(name: string, use: Use): void {
    const uses = this.byVariable.get(name);
    if (uses) uses.push(use);
    else this.byVariable.set(name, [use]);
  }

  /** Records the paths of an expression in the tag at `tag`. */
  record(expression: Expression, demand: Demand, scopes: Scopes, tag: Place): void {
    if (expression.kind === "path") this.recordPath(expression, demand, scopes, tag);
    if (expression.kind !== "call") return;
    for (const [index, arg] of expression.args.entries())
      this.record(arg, argumentDemand(expression, index, demand), scopes, placeOf(expression, tag));
  }

  private recordPath(path: PathExpression, demand: Demand, scopes: Scopes, tag: Place): void {
    const target = resolvePath(path, scopes);
    if (!target) return;
    if (target.kind === "all-variables") {
      this.readsAll = true;
      return;
    }
    const { keys } = target;
    const { need } = demand;
    if (target.kind === "variable") {
      const place = placeOf(path.segments.at(-1 - keys.length) ?? path, placeOf(path, tag));
      const { type, isBare = false, comparedWith } = demand;
      if (keys[0] === undefined) this.add(target.name, { place, type, need, isBare, keys, comparedWith });
      else this.add(target.name, { place, type: /^(?:\d+|length)$/.test(keys[0]) ? "array" : "object", need, keys });
      return;
    }
    if (target.kind === "loop-field" && !target.isParameter) return;
    const { name: block, subject } = scopes[target.depth] as Opening;
    const variable = rootedPath(subject, scopes.slice(0, target.depth))?.[0];
    const [first] = path.segments;
    const place = placeOf(first ?? path, placeOf(path, tag));
    if (first && !target.isParameter && !path.isScoped)
      this.inScopes.push({ name: first.text, place, isLoop: block === "each", variable });
    if (variable !== undefined && need !== "never") this.add(variable, { place, type: "boolean", need: "in-branch" });
  }
}
