import { type Expression, keysOf, type Opening, type PathExpression, plainPath } from "./tree.js";

/** The openings of the `#each` and `#with` blocks around a tag, outermost first. An `#if` starts no scope. */
export type Scopes = readonly Opening[];

export const LOOP_FIELDS = ["index", "key", "first", "last"] as const;
export type LoopField = (typeof LOOP_FIELDS)[number];

/** What a path reads. `depth` is a position in the scopes, and `keys` is the rest of the path. */
export type Target =
  | { kind: "variable"; name: string; keys: string[] }
  | { kind: "all-variables"; keys: string[] }
  | { kind: "item"; depth: number; keys: string[]; isParameter?: true }
  | { kind: "loop-field"; depth: number; keys: string[]; field: LoopField; isParameter?: true };

export const startsScope = ({ name }: Opening): boolean => name === "each" || name === "with";

/** The scopes of a branch's body. */
export const scopesInside = (opening: Opening, scopes: Scopes): Scopes =>
  startsScope(opening) ? [...scopes, opening] : scopes;

const loopDepths = (scopes: Scopes): number[] => scopes.flatMap(({ name }, depth) => (name === "each" ? depth : []));

const fromRoot = (keys: string[]): Target =>
  keys[0] === undefined ? { kind: "all-variables", keys } : { kind: "variable", name: keys[0], keys: keys.slice(1) };

/** Undefined for a path that has no meaning in these scopes, such as `@index` outside a loop. */
export function resolvePath(path: PathExpression, scopes: Scopes): Target | undefined {
  const keys = keysOf(path);
  const first = keys[0];
  if (path.isData) {
    if (first === "root") return fromRoot(keys.slice(1));
    const field = LOOP_FIELDS.find((name) => name === first);
    const depth = loopDepths(scopes).at(-1 - path.up);
    if (!field || depth === undefined) return undefined;
    return { kind: "loop-field", depth, keys: keys.slice(1), field };
  }
  for (let depth = scopes.length - 1; depth >= 0 && !path.isScoped; depth--) {
    const [item, key] = (scopes[depth] as Opening).parameters;
    if (item && item.text === first) return { kind: "item", depth, keys: keys.slice(1), isParameter: true };
    if (key && key.text === first)
      return { kind: "loop-field", depth, keys: keys.slice(1), field: "key", isParameter: true };
  }
  if (path.up > scopes.length) return undefined;
  const depth = scopes.length - 1 - path.up;
  return depth < 0 ? fromRoot(keys) : { kind: "item", depth, keys };
}

/** A path that reads the target from inside these scopes, whatever block parameters they bind. */
export function pathTo(target: Target, scopes: Scopes): PathExpression {
  if (target.kind === "item")
    return { ...plainPath(target.keys), isScoped: true, up: scopes.length - 1 - target.depth };
  if (target.kind === "loop-field") {
    const up = loopDepths(scopes).filter((depth) => depth > target.depth).length;
    return { ...plainPath([target.field, ...target.keys]), isData: true, up };
  }
  const keys = target.kind === "variable" ? [target.name, ...target.keys] : [];
  return scopes.length > 0 || keys.length === 0 ? { ...plainPath(["root", ...keys]), isData: true } : plainPath(keys);
}

/** In a rooted path, this key stands for each item of a list. No name can hold a bracket. */
export const EACH_ITEM = "[]";

/**
 * The keys that lead from the prompt's variables to what an expression reads: `orders`, `[]`, `id` for `id` inside
 * `#each orders`. Undefined for what is no part of a variable, such as a helper's result.
 */
export function rootedPath(expression: Expression, scopes: Scopes): string[] | undefined {
  const target = expression.kind === "path" ? resolvePath(expression, scopes) : undefined;
  if (target?.kind === "variable") return [target.name, ...target.keys];
  if (target?.kind !== "item") return undefined;
  const { name, subject } = scopes[target.depth] as Opening;
  const outer = rootedPath(subject, scopes.slice(0, target.depth));
  return outer && [...outer, ...(name === "each" ? [EACH_ITEM] : []), ...target.keys];
}

/** A rooted path as people read it: `orders[].id`. */
export const spellRootedPath = (keys: string[]): string => keys.join(".").replaceAll(`.${EACH_ITEM}`, EACH_ITEM);
