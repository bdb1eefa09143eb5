import type { VariableType } from "../../format/index.js";

export type Helper = (...args: unknown[]) => unknown;

/** An absent argument gives an absent result, which is an error where it is printed. */
export const needingValues =
  (helper: Helper): Helper =>
  (...args) =>
    args.includes(undefined) ? undefined : helper(...args);

/** What the compiler and the editors know about a helper. */
export interface Signature {
  /** How a call is written, for error messages and editors. */
  usage: string;
  about: string;
  /** The number of arguments. */
  arity: { least: number; most: number };
  /**
   * The type that each argument suggests for an undeclared variable. The last also stands for any further arguments.
   * With none, the arguments have the type that is asked of the result.
   */
  types: VariableType[];
  /** Its arguments must really have those types. Without this, any value gives an honest result. */
  needsShape?: boolean;
  /** The arguments that a caller may leave out. */
  mayBeAbsent: "all" | "first" | "none";
  /** It holds two values against each other, so a literal shows the type of the other one. */
  isEquality?: boolean;
  /** The first pack format whose runtimes have it. The default is 1. */
  format?: number;
}
