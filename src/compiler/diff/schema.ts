import { isRecord, own } from "../../runtime/values.js";
import { listed, quote } from "../../support/wording.js";
import { changeText, isSame, keysOf, type PackChange, without } from "./change.js";

/** What a change does to the values that a schema allows. */
type Effect = "same" | "narrower" | "wider" | "different" | "field-added" | "field-removed";

interface Difference {
  effect: Effect;
  path: string[];
  /** Words that can follow the name of its place. */
  text: string;
}

/** A caller writes an input and reads an output, so their safe directions are opposite. */
const GRADES: Record<Effect, Record<"input" | "output", PackChange["bump"]>> = {
  same: { input: "patch", output: "patch" },
  narrower: { input: "major", output: "minor" },
  wider: { input: "minor", output: "major" },
  different: { input: "major", output: "major" },
  "field-added": { input: "minor", output: "minor" },
  "field-removed": { input: "minor", output: "major" },
};

const ANNOTATION =
  /^(?:title|description|default|examples?|deprecated|readOnly|writeOnly|\$schema|\$id|\$comment|x-.*)$/;
const LOWER_BOUND = /^(?:min(?:imum|Length|_length|Items|Properties)|exclusiveMinimum)$/;
const UPPER_BOUND = /^(?:max(?:imum|Length|_length|Items|Properties)|exclusiveMaximum)$/;
const SUBSCHEMAS = ["items", "additionalProperties", "additionalItems", "propertyNames"];

const effectOf = (loses: boolean, gains: boolean): Effect =>
  loses ? (gains ? "different" : "narrower") : gains ? "wider" : "same";

const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat());
const typesOf = (type: unknown): unknown[] =>
  listOf(type).flatMap((one) => (one === "number" ? [one, "integer"] : one));
const setEffect = (old: unknown[], next: unknown[]): Effect =>
  effectOf(without(old, next).length > 0, without(next, old).length > 0);

function keywordEffect(keyword: string, old: unknown, next: unknown): Effect {
  if (ANNOTATION.test(keyword)) return "same";
  if (keyword === "nullable") return effectOf(old === true, next === true);
  if (keyword === "uniqueItems") return effectOf(next === true, old === true);
  if (old === undefined || next === undefined) return effectOf(old === undefined, next === undefined);
  if (keyword === "type") return setEffect(typesOf(old), typesOf(next));
  if (keyword === "enum" || keyword === "anyOf" || keyword === "oneOf") return setEffect(listOf(old), listOf(next));
  if (keyword === "allOf") return setEffect(listOf(next), listOf(old));
  if (typeof old !== "number" || typeof next !== "number") return "different";
  if (LOWER_BOUND.test(keyword)) return effectOf(next > old, next < old);
  return UPPER_BOUND.test(keyword) ? effectOf(next < old, next > old) : "different";
}

function fieldDifferences(old: unknown, next: unknown, path: string[]): Difference[] {
  const [before, after] = [own(old, "properties"), own(next, "properties")];
  const [wasRequired, isRequired] = [listOf(own(old, "required")), listOf(own(next, "required"))];
  const names = new Set([...keysOf(Object(before), Object(after)), ...[...wasRequired, ...isRequired].map(String)]);
  const found = [...names].flatMap((name): Difference[] => {
    const [a, b, at] = [own(before, name), own(after, name), [...path, "properties", name]];
    const [was, is] = [wasRequired.includes(name), isRequired.includes(name)];
    if (a === undefined && b !== undefined && is === was)
      return [{ effect: "field-added", path: at, text: "was added" }];
    if (a === undefined && b !== undefined && is)
      return [{ effect: "narrower", path: at, text: "was added, and is required" }];
    if (a !== undefined && b === undefined) {
      const isRefused = own(next, "additionalProperties") === false || (is && !was);
      return [{ effect: isRefused ? "different" : "field-removed", path: at, text: "was removed" }];
    }
    const need = { effect: effectOf(is, was), path: at, text: is ? "is now required" : "is now optional" };
    return [...(is === was ? [] : [need]), ...differences(a, b, at)];
  });
  const isRespelled =
    found.length === 0 &&
    !isSame([before ?? null, own(old, "required") ?? null], [after ?? null, own(next, "required") ?? null]);
  return isRespelled ? [{ effect: "same", path, text: "lists the same fields another way" }] : found;
}

function keywordDifferences(keyword: string, old: unknown, next: unknown, path: string[]): Difference[] {
  const at = [...path, keyword];
  if (isSame(old, next)) return [];
  if (SUBSCHEMAS.includes(keyword)) return differences(old, next, at);
  if (keyword === "$defs" || keyword === "definitions") {
    // A definition that comes or goes matters only through a `$ref`, and that change is seen where it stands.
    return keysOf(Object(old), Object(next)).flatMap((name): Difference[] => {
      const [a, b] = [own(old, name), own(next, name)];
      return a === undefined || b === undefined
        ? [{ effect: "same", path: [...at, name], text: a === undefined ? "was added" : "was removed" }]
        : differences(a, b, [...at, name]);
    });
  }
  const effect = keywordEffect(keyword, old, next);
  if (!Array.isArray(old) || !Array.isArray(next)) return [{ effect, path: at, text: changeText(old, next) }];
  if (/^(?:any|one|all)Of$|^prefixItems$/.test(keyword) && effect === "different" && old.length === next.length)
    return old.flatMap((branch, index) => differences(branch, next[index], [...at, String(index)]));
  const moves = Object.entries({ lost: without(old, next), gained: without(next, old) });
  const text = moves.flatMap(([verb, items]) => (items.length > 0 ? `${verb} ${listed(items)}` : [])).join(" and ");
  return [{ effect, path: at, text: text || "changed its order" }];
}

function differences(old: unknown, next: unknown, path: string[]): Difference[] {
  if (isSame(old, next)) return [];
  const text = changeText(old, next);
  if (old === false || next === false) return [{ effect: effectOf(next === false, old === false), path, text }];
  if (![old, next].every((schema) => schema === undefined || schema === true || isRecord(schema)))
    return [{ effect: "different", path, text }];
  const keywords = keysOf(Object(old), Object(next)).filter((key) => key !== "properties" && key !== "required");
  const found = [
    ...keywords.flatMap((keyword) => keywordDifferences(keyword, own(old, keyword), own(next, keyword), path)),
    ...fieldDifferences(old, next, path),
  ];
  return found.length > 0 ? found : [{ effect: "same", path, text }];
}

/** Compares two JSON Schemas. A change whose effect cannot be told counts as breaking. */
export function schemaChanges(
  old: unknown,
  next: unknown,
  { direction, owner, path }: { direction: "input" | "output"; owner: string; path: string[] },
): PackChange[] {
  return differences(old, next, []).map(({ effect, path: inner, text }) => {
    const steps = inner.filter((step, index) => step !== "properties" || index === inner.length - 1);
    return {
      bump: GRADES[effect][direction],
      path: [...path, ...inner],
      message:
        steps.length > 0 ? `In ${owner}, ${quote(steps.join("."))} ${text}.` : `${owner.replace("t", "T")} ${text}.`,
    };
  });
}
