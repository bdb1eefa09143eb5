import type { LeafNode } from "../tree.js";
import type { Values } from "../values.js";

/** An open `#each` or `#with` while it renders. A `#with` has only its item. */
export interface Frame {
  item: unknown;
  key?: unknown;
  index?: number;
  first?: boolean;
  last?: boolean;
}

export interface Problem {
  isMissing: boolean;
  /** It goes after the name: `"tier" must be of type string`. */
  text: string;
}

/** A piece of rendered text, with where it comes from. */
export interface Span {
  /** The very node of the tree that was compiled, with any fields that its maker added. */
  node: LeafNode;
  /** What a text or a value prints, a role's name, or a medium's address. */
  text: string;
  /** What errors call the value that gave this text, such as `orders[].id`. */
  name: string;
  contentType?: string;
}

/** The state of one render. */
export interface RenderState {
  /** The checked value of each variable, by slot. An array is several times as fast to read as an object. */
  values: unknown[];
  /** What the caller passed. */
  vars: Values;
  /** By the depth of their scopes. */
  frames: Frame[];
  /** What the spans back end has written so far. */
  spans?: Span[];
  /** What is wrong with each faulty variable, by name. A render goes on, so that one error names them all. */
  problems?: Map<string, Problem>;
}

export type OnMissing = "throw" | "empty" | "keep";

/** What a back end needs to know about a prompt's variables. */
export interface Bindings {
  /** One that is neither `required` nor `needed` prints nothing if it is absent. */
  variable(name: string): { name: string; slot: number; required?: boolean; needed?: boolean };
  /** Gives what reads all the values as one object, for `{{json @root}}`. */
  allVariables(): (state: RenderState) => Values;
  onMissing?: OnMissing;
}

/** The first problem of a name is the one that counts. */
export function addProblem(state: RenderState, name: string, text: string, isMissing = false): void {
  state.problems ??= new Map();
  if (!state.problems.has(name)) state.problems.set(name, { isMissing, text });
}

export const addMissing = (state: RenderState, name: string, hint = ""): void =>
  addProblem(state, name, `is missing${hint}`, true);
