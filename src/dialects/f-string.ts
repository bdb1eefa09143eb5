import { messageOf } from "../runtime/error.js";
import type { Values } from "../runtime/values.js";
import { ownText, type Stretch, valueText } from "../template/stretches.js";
import { field, withPath } from "./data.js";
import { CONVERSIONS, format, parseSpec } from "./python/format.js";
import { joinTexts } from "./python/repr.js";
import { missingValue, type ParsedTemplate, type Reading, type Span, TemplateSyntaxError } from "./template.js";

interface Field extends Span {
  name: string;
  keys: string[];
  conversion?: keyof typeof CONVERSIONS;
  spec: Part[];
}

type Part = string | Field;

const TOKEN = /\{\{|\}\}|\{((?:[^{}]|\{[^{}]*\})*)\}|[{}]|[^{}]+/g;
const FIELD = /^([^.[!:]*)((?:\.[^.[!:]+|\[[^\]]+\])*)(?:!([^:]*))?(?::(.*))?$/s;
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_-]*$/u;
const ESCAPE = "If the braces are meant as text, double them: {{ and }}.";

/** `nextIndex` numbers the `{}` of a call to `format`. Without it, every field needs a name. */
function parseField(content: string, span: Span, nextIndex?: () => number): Field {
  const [, written, path = "", conversion, specText = ""] = FIELD.exec(content) ?? [];
  const name = written === "" && nextIndex ? `${nextIndex()}` : written;
  if (name === undefined || !(NAME.test(name) || (nextIndex && /^\d+$/.test(name)))) {
    throw new TemplateSyntaxError("a field must start with a variable's name", `Write {name}. ${ESCAPE}`, span);
  }
  if (conversion !== undefined && conversion !== "r" && conversion !== "s" && conversion !== "a") {
    throw new TemplateSyntaxError(`there is no conversion !${conversion}`, "Write !r, !s or !a.", span);
  }
  const spec = parseParts(specText, span.end - 1 - specText.length, nextIndex);
  try {
    if (!specText.includes("{")) parseSpec(specText);
  } catch (error) {
    throw new TemplateSyntaxError(messageOf(error), `A spec looks like {price:>10,.2f}. ${ESCAPE}`, span);
  }
  const keys = Array.from(path.matchAll(/\.([^.[]+)|\[([^\]]+)\]/g), ([, dotted, indexed]) => dotted ?? indexed ?? "");
  return { ...span, name, keys, conversion, spec };
}

function parseParts(source: string, offset: number, nextIndex?: () => number): Part[] {
  return Array.from(source.matchAll(TOKEN), ({ 0: text, 1: content, index }) => {
    const span = { start: offset + index, end: offset + index + text.length };
    if (content !== undefined) return parseField(content, span, nextIndex);
    if (text === "{" || text === "}") throw new TemplateSyntaxError(`this ${text} has no partner`, ESCAPE, span);
    return text === "{{" || text === "}}" ? text.slice(1) : text;
  });
}

function renderField({ name, keys, conversion, spec }: Field, values: Values): string {
  try {
    let value = field(values, name);
    if (value === undefined) throw missingValue(name);
    for (const key of keys) value = field(typeof value === "string" ? [...value] : value, key);
    if (value === undefined) throw missingValue(name, [name, ...keys].join("."));
    return format(conversion ? CONVERSIONS[conversion](value) : value, renderParts(spec, values));
  } catch (error) {
    throw withPath(error, [name, ...keys]);
  }
}

function renderParts(parts: Part[], values: Values, stretches?: Stretch[]): string {
  const renderPart = (part: Part): string => {
    const text = typeof part === "string" ? part : renderField(part, values);
    stretches?.push(typeof part === "string" ? ownText(text) : valueText([part.name, ...part.keys].join("."), text));
    return text;
  };
  return joinTexts(parts, renderPart, "");
}

function readingOf({ name, keys: [key], spec, conversion, start, end }: Field): Reading {
  const last = spec.at(-1);
  const isNumeric = !conversion && typeof last === "string" && /[bcdefgnox%,_]$/i.test(last);
  const type = key === undefined ? (isNumeric ? "number" : "string") : /^\d+$/.test(key) ? "array" : "object";
  return { name, type, need: "always", start, end };
}

const fieldsOf = (parts: Part[]): Field[] => parts.filter((part) => typeof part !== "string");

export function parseFString(source: string): ParsedTemplate {
  const parts = parseParts(source, 0);
  return {
    render: (values, stretches) => renderParts(parts, values, stretches),
    outline() {
      const fields = fieldsOf(parts);
      const isPlain = fields.every(({ keys, conversion, spec }) => keys.length + spec.length === 0 && !conversion);
      return {
        readings: fields.flatMap((outer) => [outer, ...fieldsOf(outer.spec)]).map(readingOf),
        substitutions: isPlain ? parts.map((part) => (typeof part === "string" ? part : readingOf(part))) : undefined,
      };
    },
  };
}

/** Python's `source.format(*positional, **named)`. */
export function formatMethod(source: string, positional: unknown[], named: Values): string {
  let index = 0;
  return renderParts(
    parseParts(source, 0, () => index++),
    { ...named, ...Object.fromEntries(positional.entries()) },
  );
}
