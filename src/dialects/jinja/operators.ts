import { entriesOf, field } from "../data.js";
import { bounded } from "../limits.js";
import { percentFormat } from "../python/format.js";
import { float, isFloat, isNumber, isTuple, typeName } from "../python/repr.js";
import { Absent, isDict, items, mutable, number, present, text } from "./values.js";

/** Both as bigints, if one is too large for a number and the other is an integer. */
function asBigints(left: unknown, right: unknown): { left: bigint; right: bigint } | undefined {
  if ((typeof left !== "bigint" && typeof right !== "bigint") || isFloat(left) || isFloat(right)) return undefined;
  return { left: BigInt(left as number), right: BigInt(right as number) };
}

function difference(left: unknown, right: unknown): number {
  const exact = asBigints(left, right);
  return exact ? Number(exact.left - exact.right) : Number(left) - Number(right);
}

export function equals(left: unknown, right: unknown): boolean {
  for (const side of [left, right]) if (side instanceof Absent) side.allow("test");
  if (left === right) return true;
  if (isNumber(left) && isNumber(right)) return difference(left, right) === 0;
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((value, index) => equals(value, right[index]));
  if (!isDict(left) || !isDict(right)) return false;
  const entries = entriesOf(left);
  return (
    entries.length === items(right).length && entries.every(([key, value]) => equals(value, field(right, text(key))))
  );
}

export function compare(left: unknown, right: unknown): number {
  if (typeof left === "string" && typeof right === "string") return left < right ? -1 : left > right ? 1 : 0;
  if (isNumber(present(left)) && isNumber(present(right))) return difference(left, right);
  if (!Array.isArray(left) || !Array.isArray(right))
    throw new Error(`it cannot compare ${typeName(left)} with ${typeName(present(right))}`);
  const index = left.findIndex((value, at) => at < right.length && !equals(value, right[at]));
  return index < 0 ? left.length - right.length : compare(left[index], right[index]);
}

const contains = (part: unknown, whole: unknown): boolean =>
  typeof whole === "string" ? whole.includes(text(present(part))) : items(whole).some((value) => equals(value, part));

export const COMPARISONS = new Map<string, (left: unknown, right: unknown) => boolean>([
  ["==", equals],
  ["!=", (left, right) => !equals(left, right)],
  ["<", (left, right) => compare(left, right) < 0],
  ["<=", (left, right) => compare(left, right) <= 0],
  [">", (left, right) => compare(left, right) > 0],
  [">=", (left, right) => compare(left, right) >= 0],
  ["in", contains],
  ["not in", (left, right) => !contains(left, right)],
]);

export function interpolate(template: string, positional: unknown[], named: unknown): string {
  const rest = [...positional];
  return percentFormat(template, (key) => {
    const value = key === undefined ? rest.shift() : field(named, key);
    if (value === undefined) throw new Error("a format string has too few arguments");
    return present(value);
  });
}

function repeat(value: string | unknown[], times: number): unknown {
  const count = Math.max(0, times);
  const length = bounded(value.length * count);
  if (typeof value === "string") return value.repeat(count);
  return mutable(Array.from({ length }, (_, index) => value[index % value.length]));
}

function arithmetic(operator: string, left: number, right: number): number {
  if (operator === "+" || operator === "-") return operator === "+" ? left + right : left - right;
  if (operator === "*" || operator === "**") return operator === "*" ? left * right : left ** right;
  if (right === 0) throw new Error("it divides by zero");
  if (operator !== "%") return operator === "/" ? left / right : Math.floor(left / right);
  const rest = left % right;
  return rest !== 0 && rest < 0 !== right < 0 ? rest + right : rest;
}

/** Undefined for `/` and `**`, which give a float, and for a division by zero. */
function exactArithmetic(operator: string, left: bigint, right: bigint): bigint | undefined {
  if (operator === "+" || operator === "-") return operator === "+" ? left + right : left - right;
  // Past a float's range a product stays inexact, so that a loop cannot square its way through the memory.
  if (operator === "*") return Number.isFinite(Number(left) * Number(right)) ? left * right : undefined;
  if (right === 0n || (operator !== "%" && operator !== "//")) return undefined;
  const rest = ((left % right) + right) % right;
  return operator === "%" ? rest : (left - rest) / right;
}

const isSequence = (value: unknown): value is string | unknown[] => typeof value === "string" || Array.isArray(value);

export function operate(operator: string, left: unknown, right: unknown): unknown {
  if (operator === "~") return text(left) + text(right);
  if (operator === "+" && typeof left === "string" && typeof present(right) === "string") return left + right;
  if (operator === "+" && Array.isArray(left) && Array.isArray(right)) return mutable(left.concat(right));
  if (operator === "*" && isSequence(left)) return repeat(left, number(right));
  if (operator === "*" && isSequence(right)) return repeat(right, number(left));
  if (operator === "%" && typeof left === "string") return interpolate(left, isTuple(right) ? right : [right], right);
  if (!isNumber(present(left)) || !isNumber(present(right)))
    throw new Error(`it cannot apply ${operator} to ${typeName(left)} and ${typeName(right)}`);
  const bigints = asBigints(left, right);
  const exact = bigints && exactArithmetic(operator, bigints.left, bigints.right);
  if (exact !== undefined) return exact;
  const result = arithmetic(operator, Number(left), Number(right));
  return operator === "/" || isFloat(left) || isFloat(right) ? float(result) : result;
}

export function slice(value: unknown, bounds: unknown[]): unknown {
  const [start, stop, step = 1] = bounds.map((bound) => (bound == null ? undefined : number(bound)));
  if (!Number.isInteger(step) || step === 0) throw new Error("a slice's step must be a whole number other than zero");
  const all = items(present(value));
  const [least, most] = step > 0 ? [0, all.length] : [-1, all.length - 1];
  const clamp = (index: number): number => Math.min(most, Math.max(least, index < 0 ? index + all.length : index));
  const end = stop === undefined ? (step > 0 ? most : least) : clamp(stop);
  const result: unknown[] = [];
  let index = start === undefined ? (step > 0 ? least : most) : clamp(start);
  for (; step > 0 ? index < end : index > end; index += step) result.push(all[index]);
  return typeof value === "string" ? result.join("") : mutable(result);
}
