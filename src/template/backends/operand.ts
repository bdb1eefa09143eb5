import { HELPERS } from "../helpers/index.js";
import { NoTextError } from "../print.js";
import { resolvePath, type Scopes, type Target } from "../scope.js";
import type { CallExpression, Expression, Opening, PathExpression } from "../tree.js";
import { isSimple, own, plainForm, readField, unreadable } from "../values.js";
import { addProblem, type Bindings, type Frame, type RenderState } from "./state.js";

/** An expression, ready to be evaluated. */
export interface Operand {
  /** Undefined if the value is absent. One that cannot be read is reported, and is null. */
  evaluate(state: RenderState): unknown;
  /** For a value that is absent: each thing that the caller should have given, if there is any. */
  absences?(state: RenderState): Absence[];
  /** What errors call it, such as `orders[].id`. A helper's result has the name of its first argument. */
  name: string;
  /** Whether it may be absent where it is printed. */
  isOptional: boolean;
  /** Set for a plain variable. */
  slot?: number;
}

export interface Absence {
  name: string;
  hint?: string;
}

/** Reports a value that has no text under this name. Any other error goes on. */
export function reportNoText(state: RenderState, name: string, error: unknown): void {
  if (!(error instanceof NoTextError)) throw error;
  addProblem(state, name, error.message);
}

/** What a template sees of a value that it reaches. */
export function checked(value: unknown, state: RenderState, name: string): unknown {
  if (isSimple(value)) return value;
  const what = unreadable(value);
  if (!what) return plainForm(value);
  addProblem(state, name, `is ${what}`);
  return null;
}

/** The value at which a path starts. */
function compileStart(target: Target, scopes: Scopes, bindings: Bindings): Operand {
  if (target.kind === "all-variables") return { evaluate: bindings.allVariables(), name: "@root", isOptional: true };
  if (target.kind === "variable") {
    const { name, slot, required, needed } = bindings.variable(target.name);
    const evaluate = (state: RenderState): unknown => checked(state.values[slot], state, name);
    return { evaluate, name, isOptional: !required && !needed, slot };
  }
  const { depth } = target;
  const block = scopes[depth] as Opening;
  // The fields of an optional value are optional too.
  const { name, isOptional } = compileOperand(block.subject, scopes.slice(0, depth), bindings);
  return {
    evaluate:
      target.kind === "item"
        ? (state) => (state.frames[depth] as Frame).item
        : (state) => (state.frames[depth] as Frame)[target.field],
    name: block.name === "each" ? `${name}[]` : name,
    isOptional,
  };
}

function compilePath(path: PathExpression, scopes: Scopes, bindings: Bindings): Operand {
  const target = resolvePath(path, scopes) as Target;
  const start = compileStart(target, scopes, bindings);
  let { name, evaluate } = start;
  const holders: string[] = [];
  for (const key of target.keys) {
    const evaluateHolder = evaluate;
    const fieldName = `${name}.${key}`;
    evaluate = (state) => checked(readField(evaluateHolder(state), key), state, fieldName);
    holders.push(name);
    name = fieldName;
  }
  const absences = (state: RenderState): Absence[] => {
    // A holder that was reported needs no second problem for its field.
    if (start.isOptional || holders.some((holder) => state.problems?.has(holder))) return [];
    if (start.slot !== undefined && start.evaluate(state) === undefined) return [start];
    const { spelling = name } = path;
    // A plain name in a block is a field of its item, which authors often take for the variable of that name.
    const isVariable = target.kind === "item" && own(state.vars, spelling.split(".")[0] as string) !== undefined;
    const hint = ` from its block's item; for the variable, write {{${"../".repeat(scopes.length)}${spelling}}}`;
    return [{ name: spelling, hint: isVariable ? hint : "" }];
  };
  return { ...start, evaluate, absences, name, slot: target.keys.length === 0 ? start.slot : undefined };
}

function compileCall(call: CallExpression, scopes: Scopes, bindings: Bindings): Operand {
  const helper = HELPERS[call.helper];
  const args = call.args.map((arg) => compileOperand(arg, scopes, bindings));
  const name = args[0]?.name ?? "";
  return {
    evaluate(state) {
      try {
        return checked(helper(...args.map((arg) => arg.evaluate(state))), state, name);
      } catch (error) {
        reportNoText(state, name, error);
        return null;
      }
    },
    absences(state) {
      const absent = args.filter((arg) => arg.evaluate(state) === undefined);
      if (absent.length > 0) return absent.flatMap((arg) => arg.absences?.(state) ?? []);
      // All the arguments are there, so a lookup found nothing in the first.
      return args[0]?.isOptional ? [] : [{ name, hint: " the key that is looked up" }];
    },
    name,
    isOptional: args.every(({ isOptional }) => isOptional),
  };
}

export function compileOperand(expression: Expression, scopes: Scopes, bindings: Bindings): Operand {
  if (expression.kind === "path") return compilePath(expression, scopes, bindings);
  if (expression.kind === "call") return compileCall(expression, scopes, bindings);
  const { value } = expression;
  return { evaluate: () => value, name: `${value}`, isOptional: true };
}
