import type { PromptTest } from "../../format/index.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";

/** An expected value from a table, where nothing tells the text 3 from the number. It equals either. */
export class UntypedCell {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

/** The steps of `order.items[0].id` or `$["a.b"]`, or undefined if it is no path. */
export function stepsOf(path: string): string[] | undefined {
  const bare = path.replace(/^\$(?=$|[.[])/, "");
  const spelled = /^(?:$|[.[])/.test(bare) ? bare : `.${bare}`;
  const steps = [...spelled.matchAll(/\.([^.[\]]+)|\[(?:(\d+)|"([^"]*)"|'([^']*)')\]/gy)];
  if (steps.map(([whole]) => whole).join("") !== spelled) return undefined;
  return steps.map(([, name, index, quoted, singleQuoted]) => name ?? index ?? quoted ?? singleQuoted ?? "");
}

function valueAt(root: unknown, path: string): unknown {
  if (isRecord(root) && Object.hasOwn(root, path)) return root[path];
  return stepsOf(path)?.reduce((value: unknown, step) => own(value, step), root);
}

function cellValue({ text }: UntypedCell, actual: unknown): unknown {
  if (typeof actual === "string") return text;
  // A spreadsheet writes TRUE, and null as nothing.
  const parsed = parseJson(/^(?:true|false)$/i.test(text) ? text.toLowerCase() : text || "null");
  return parsed === undefined ? text : parsed;
}

/** The first place where two JSON values differ, as a phrase. The order of keys does not count. */
function difference(actual: unknown, given: unknown, path: string): string | undefined {
  const expected = given instanceof UntypedCell ? cellValue(given, actual) : given;
  const areLists = Array.isArray(actual) && Array.isArray(expected);
  if (areLists || (isRecord(actual) && isRecord(expected))) {
    for (const key of new Set([...Object.keys(expected as object), ...Object.keys(actual as object)])) {
      const inner = areLists ? `${path}[${key}]` : `${path}${path && "."}${key}`;
      const found = difference(own(actual, key), own(expected, key), inner);
      if (found) return found;
    }
    return undefined;
  }
  if (actual === expected) return undefined;
  const where = path && ` at ${path}`;
  return expected === undefined
    ? `has a surplus ${quote(actual)}${where}`
    : `has ${quote(actual)}${where}, not ${quote(expected)}`;
}

/** A phrase for each path that does not lead to its value. */
export const pathDifferences = (actual: unknown, expected: Values = {}): string[] =>
  Object.entries(expected).flatMap(([path, value]) => difference(valueAt(actual, path), value, path) ?? []);

export function jsonFailures(text: string, { equals_json, json }: NonNullable<PromptTest["response"]>): string[] {
  if (equals_json === undefined && json === undefined) return [];
  const actual = parseJson(text);
  if (actual === undefined)
    return [`The response is not JSON${text.trimStart().startsWith("```") ? ", but a fenced block of code" : ""}.`];
  const parsed = typeof equals_json === "string" ? parseJson(equals_json) : undefined;
  const whole =
    equals_json === undefined ? [] : (difference(actual, parsed === undefined ? equals_json : parsed, "") ?? []);
  return [whole, pathDifferences(actual, json)].flat().map((phrase) => `The response ${phrase}.`);
}
