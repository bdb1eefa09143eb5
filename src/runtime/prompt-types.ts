import type { AssembledPrompt } from "./assembled-prompt.js";

/** The shape of a generated `Prompts` type: each task type with its variables. */
export type PromptTypes<P> = { [TaskType in keyof P]: { vars: object } };

/** The prompts of a pack that has no generated types. */
export type UntypedPrompts = Record<string, { vars: object }>;

export type TaskTypeOf<P> = keyof P & string;

/** The task types that need no value from the caller. */
export type ReadyTaskType<P extends PromptTypes<P>> = {
  [TaskType in TaskTypeOf<P>]: Record<never, never> extends P[TaskType]["vars"] ? TaskType : never;
}[TaskTypeOf<P>];

/** The prompts once `Names` have values: callers may still pass those, but need not. */
export type WithBound<P extends PromptTypes<P>, Names extends PropertyKey> = string extends keyof P
  ? P
  : {
      [TaskType in keyof P]: Omit<P[TaskType], "vars"> & {
        vars: Omit<P[TaskType]["vars"], Names> & Partial<Pick<P[TaskType]["vars"], Names & keyof P[TaskType]["vars"]>>;
      };
    };

/** A prompt's field in `Prompts`. Types that were written by hand may have only `vars`. */
export type FieldOf<Types, Field extends string, Otherwise> = Types extends { [Key in Field]: infer Value }
  ? Value
  : Otherwise;

/**
 * An assembled prompt that knows the types of its tools and its output. They are in an optional field that never has a
 * value. The field is named after the task type, so that one variable can still hold one prompt and then another.
 *
 * @example
 * const ask = (prompt: TypedPrompt<Prompts, "triage">, text: string) => parseOutput(prompt, text).urgent;
 */
export type TypedPrompt<P, TaskType extends keyof P & string> = AssembledPrompt &
  (string extends TaskType
    ? unknown
    : TaskType extends unknown
      ? { readonly [Key in `~${TaskType}`]?: Omit<P[TaskType], "vars"> }
      : never);

type TypesOf<Prompt> = Prompt extends unknown
  ? [keyof Prompt & `~${string}`] extends [never]
    ? unknown
    : NonNullable<Prompt[keyof Prompt & `~${string}`]>
  : never;

export type OutputOf<Prompt> = FieldOf<TypesOf<Prompt>, "output", unknown>;

/** The arguments of each of a prompt's tools, by name. */
export type ToolsOf<Prompt> = FieldOf<TypesOf<Prompt>, "tools", Record<string, unknown>>;

/** A prompt with sections also reads names that no declaration lists. */
export type VarsOf<Types> = Types extends { sections: true } ? object : FieldOf<Types, "vars", object>;

type NamesIn<Vars> = Vars extends unknown ? (string extends keyof Vars ? never : keyof Vars) : never;
type ValueIn<Vars, Name> = Name extends unknown ? (Vars extends unknown ? Vars[Name & keyof Vars] : never) : never;

type VarsOfAny<P> = string extends keyof P
  ? object
  : true extends FieldOf<P[keyof P], "sections", never>
    ? object
    : [NamesIn<VarsOf<P[keyof P]>>] extends [never]
      ? object
      : { [Name in NamesIn<VarsOf<P[keyof P]>>]?: ValueIn<VarsOf<P[keyof P]>, Name> | undefined };

/**
 * `Checked`, unless `Types` is a type parameter, of which no name is known and against which nothing would pass.
 * TypeScript sees no field in this mapped type then.
 */
export type UnlessGeneric<Types, Checked, Loose> = { [Key in keyof Types as "isKnown"]: true } extends {
  isKnown?: false;
}
  ? Loose
  : Checked;

/** Values for any of the variables of any prompt. */
export type SomeVars<P> = UnlessGeneric<P, VarsOfAny<P>, object>;

/** `Wanted`, unless the names in `Given` are known only at run time, as those of a Map or a Record are. */
export type CheckedVars<Given, Wanted> = [Given] extends [ReadonlyMap<unknown, unknown>]
  ? Given
  : [string] extends [keyof Given]
    ? Given
    : Wanted;

/** One of the `Known` names, unless `Given` is a string that is known only at run time. */
export type CheckedName<Given, Known> = [string] extends [Given] ? Given : [Given] extends [Known] ? Given : Known;

/**
 * TypeScript compares two instances of a class by their type arguments, and `Prompts` is no `UntypedPrompts`. If the class
 * starts with a field of this type, it compares their members, so a typed registry or engine passes as an untyped one.
 */
export type ByMembers<P> = { [TaskType in keyof P]-?: unknown } | object;
