import type { HelperName } from "../../helpers/index.js";
import { type LoopField, resolvePath, type Target } from "../../scope.js";
import type { CallExpression, Expression, Opening, PathExpression } from "../../tree.js";
import { inlineData, stringLiteral } from "./literal.js";
import type { LocalNames } from "./names.js";

/* The counterpart of operand.ts: an expression as JavaScript. `pp` is the support code in src/module. */

/** A variable as the generated function has it, after its check. */
export interface LocalVariable {
  local: string;
  isOptional: boolean;
  /** Its check leaves a string, a number or a boolean, or else nothing. */
  isSimple: boolean;
  /** Its check leaves a value, or else fails the render. */
  isPresent: boolean;
}

/** An open `#each` or `#with`, with the code that reads its item and its loop's fields. */
export interface OpenBlock {
  opening: Opening;
  item: Code;
  fields?: Record<LoopField, string>;
}

export interface Surroundings {
  variable(name: string): LocalVariable;
  /** The code that reads all the values as one object. */
  allVariables(): string;
  names: LocalNames;
  blocks: readonly OpenBlock[];
}

export interface Code {
  /** It needs no brackets as an operand. */
  value: string;
  /** What errors call it, such as `orders[].id`. */
  name: string;
  isOptional: boolean;
  /** For a value that is absent: code that lists what the caller should have given. */
  absences?: string;
  /** Code that prints it, if that can report nothing. */
  text?: string;
  /** JavaScript and the template language agree on whether it is true. */
  isSimple?: boolean;
}

/** These give a boolean for any arguments. */
const PREDICATES: HelperName[] = ["eq", "ne", "lt", "lte", "gt", "gte", "and", "or", "not"];

function variableCode(name: string, { local, isOptional, isSimple, isPresent }: LocalVariable): Code {
  if (!isSimple) return { value: `pp.checked(${local}, state, ${stringLiteral(name)})`, name, isOptional };
  const text = isPresent ? local : isOptional ? `${local} ?? ""` : undefined;
  return { value: local, name, isOptional, isSimple, text };
}

function startCode(target: Target, around: Surroundings): Code {
  if (target.kind === "all-variables") return { value: around.allVariables(), name: "@root", isOptional: true };
  if (target.kind === "variable") return variableCode(target.name, around.variable(target.name));
  const { item, fields } = around.blocks[target.depth] as OpenBlock;
  if (target.kind === "item") return item;
  const value = fields?.[target.field] ?? "undefined";
  // The key of a Map can be any value.
  return fields && target.field !== "key" ? { ...item, value, text: value, isSimple: true } : { ...item, value };
}

function pathCode(path: PathExpression, around: Surroundings): Code {
  const scopes = around.blocks.map(({ opening }) => opening);
  const target = resolvePath(path, scopes) as Target;
  const start = startCode(target, around);
  let code = start;
  const holders: string[] = [];
  for (const key of target.keys) {
    const name = `${code.name}.${key}`;
    holders.push(code.name);
    const value = `pp.field(state, ${code.value}, ${stringLiteral(key)}, ${stringLiteral(name)})`;
    code = { value, name, isOptional: start.isOptional };
  }
  if (start.isOptional) return code;
  let absent = stringLiteral(path.spelling ?? code.name);
  if (target.kind === "variable") {
    if (holders.length === 0) return { ...code, absences: `[{ name: ${stringLiteral(start.name)} }]` };
    absent = `${around.variable(target.name).local} === undefined ? ${stringLiteral(start.name)} : ${absent}`;
  }
  const depth = target.kind === "item" ? `, ${scopes.length}` : "";
  return { ...code, absences: `pp.absentField(state, ${absent}, ${inlineData(holders)}${depth})` };
}

function callCode({ helper, args: expressions }: CallExpression, around: Surroundings): Code {
  const args = expressions.map((arg) => expressionCode(arg, around));
  const values = args.map(({ value }) => value);
  const name = args[0]?.name ?? "";
  const isOptional = args.every((arg) => arg.isOptional);
  if (PREDICATES.includes(helper))
    return { value: `pp.${helper}(${values.join(", ")})`, name, isOptional, isSimple: true };
  const callee = `pp.${helper === "default" ? "defaultTo" : helper}`;
  const value = `pp.call(state, ${[stringLiteral(name), callee, ...values].join(", ")})`;
  if (isOptional) return { value, name, isOptional };
  const listed = args.map((arg) => `{ value: ${arg.value}, absences: ${arg.absences ?? "[]"} }`).join(", ");
  const holder = args[0]?.isOptional ? "" : `, ${stringLiteral(name)}`;
  return { value, name, isOptional, absences: `pp.absentArguments([${listed}]${holder})` };
}

export function expressionCode(expression: Expression, around: Surroundings): Code {
  if (expression.kind === "path") return pathCode(expression, around);
  if (expression.kind === "call") return callCode(expression, around);
  const { value } = expression;
  const text = stringLiteral(`${value ?? ""}`);
  return { value: typeof value === "string" ? text : `${value}`, name: `${value}`, isOptional: true, text };
}
