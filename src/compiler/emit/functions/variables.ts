import type { Validation } from "../../../format/index.js";
import { toRegExp, type Variable } from "../../../runtime/variables.js";
import type { LocalVariable } from "../../../template/backends/module/expression.js";
import {
  bracketed,
  enclosed,
  indented,
  inlineData,
  type Lines,
  patternLiteral,
  propertyKey,
  stringLiteral,
} from "../../../template/backends/module/literal.js";
import { isSimple } from "../../../template/values.js";

export type NamedVariable = Variable & { local: string };

const enforcedType = ({ inferred, type }: Variable): Variable["type"] => (inferred ? undefined : type);

export function localVariable(variable: NamedVariable): LocalVariable {
  const { local, required, needed, default: fallback } = variable;
  const hasSimpleType = ["string", "number", "boolean"].includes(enforcedType(variable) ?? "");
  return {
    local,
    isOptional: !required && !needed,
    isSimple: hasSimpleType && (fallback === undefined || isSimple(fallback)),
    isPresent: Boolean(required),
  };
}

/** Only the fields that a check reads. */
export const checkedFields = (variable: Variable): Variable => ({
  name: variable.name,
  type: enforcedType(variable),
  required: variable.required || undefined,
  fixed: variable.fixed || undefined,
  default: variable.default,
  validation: variable.validation,
});

/** Undefined if the rules have no quick test. */
function doubtsAbout(local: string, type: Variable["type"], rules: Validation): string[] | undefined {
  const { enum: choices, pattern, minimum, maximum, min_length, max_length } = rules;
  const beyond = (size: string, least?: number, most?: number): string[] => [
    ...(least === undefined ? [] : [`${size} < ${least}`]),
    ...(most === undefined ? [] : [`${size} > ${most}`]),
  ];
  if (type === "object" || (choices && (type === "array" || choices.length > 20))) return undefined;
  const unlisted = choices ? [`!${inlineData(choices)}.includes(${local})`] : [];
  if (type === "boolean") return [`typeof ${local} !== "boolean"`, ...unlisted];
  if (type === "number") return [`!Number.isFinite(${local})`, ...unlisted, ...beyond(local, minimum, maximum)];
  const length = `${local}.length`;
  if (type === "array") return [`!Array.isArray(${local})`, ...beyond(length, min_length, max_length)];
  const literal = pattern && patternLiteral(toRegExp(pattern));
  if (pattern && !literal) return undefined;
  return [
    `typeof ${local} !== "string"`,
    ...unlisted,
    // A character is one or two UTF-16 units.
    ...beyond(length, min_length ? min_length * 2 - 1 : undefined, max_length),
    ...(literal ? [`!${literal}.test(${local})`] : []),
  ];
}

/** A quick test lets a value through that is plainly right. The runtime's own check judges any other. */
function checkStatement(variable: NamedVariable): Lines {
  const { name, local, fixed, validation = {} } = variable;
  const check = `${local} = pp.check(state, ${stringLiteral(name)}, ${local});`;
  const doubts = fixed ? undefined : doubtsAbout(local, enforcedType(variable), validation);
  if (!doubts) return [check];
  const test = `if (${doubts.join(" || ")})`;
  return doubts.length === 1 ? [`${test} ${check}`] : [test, `  ${check}`];
}

/** The variables as the fields of an object, which also serves as a pattern. */
export const fieldsOf = (variables: NamedVariable[]): Lines =>
  bracketed(
    "{",
    variables.map(({ name, local }) => [name === local ? local : `${propertyKey(name)}: ${local}`]),
  );

/** The method that takes the caller's own properties, and checks them. */
export function readMethod(variables: NamedVariable[]): Lines {
  const cases = variables
    .filter(({ fixed }) => !fixed)
    .map(({ name, local }) => `if (key === ${stringLiteral(name)}) ${local} = vars[key];`);
  const loop = [
    "if (!Object.prototype.hasOwnProperty.call(vars, key)) continue;",
    ...[...cases, "state.hasOtherNames = true;"].map((line, index) => (index > 0 ? `else ${line}` : line)),
  ];
  const body = [
    ...(variables.length > 0 ? [`let ${variables.map(({ local }) => local).join(", ")};`] : []),
    "for (const key in vars) {",
    ...indented(loop),
    "}",
    ...variables.flatMap(checkStatement),
    ...enclosed("return ", fieldsOf(variables), ";"),
  ];
  return ["read(state, vars) {", ...indented(body), "}"];
}
