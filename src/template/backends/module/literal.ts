import { isRecord } from "../../values.js";

/* Users' text and data as JavaScript that means exactly them. */

/**
 * The places where other tools act on a bundle's text, even inside a string: an HTML parser in an inline script, plugins
 * that replace `process.env.X`, `import.meta.X` or `__NAME__`, and readers of source map comments.
 */
const MEANINGFUL = /<(?=!--|\/?script)|(?<=process|import)\.(?=\w)|_(?=_)|(?<=URL)=/giu;
/** What a reader cannot see, or an editor may change: controls, half a surrogate pair, and space at a line's end. */
const HIDDEN = /(?![\n\t\u200d])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]|[ \t](?=\n)/gu;

const escaped = (text: string): string =>
  text.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

const inert = (code: string): string => code.replace(MEANINGFUL, escaped).replace(HIDDEN, escaped);

export const inertJson = (value: unknown): string => inert(JSON.stringify(value));

export const stringLiteral: (text: string) => string = inertJson;

/** Text for the inside of a template literal. Its line breaks stay, so it reads as its author wrote it. */
export const templateText = (text: string): string => inert(text.replace(/[\\`]|\$(?=\{)/g, "\\$&"));

/** Undefined for a pattern that would need escapes. */
export const patternLiteral = (pattern: RegExp): string | undefined =>
  inert(`${pattern}`) === `${pattern}` ? `${pattern}` : undefined;

const isPlainKey = (key: string): boolean => /^[A-Za-z_$][\w$]*$/.test(key) && !key.includes("__");

/** In an object literal, only a computed `__proto__` is an ordinary key. */
export const propertyKey = (key: string): string =>
  isPlainKey(key) ? key : key === "__proto__" ? `[${stringLiteral(key)}]` : stringLiteral(key);

/** Code by its lines. One that holds a template literal has line breaks of its own, which must not be indented. */
export type Lines = string[];

export const indented = (lines: Lines): Lines => lines.map((line) => line && `  ${line}`);

export const enclosed = (before: string, lines: Lines, after: string): Lines =>
  lines.map((line, index) => `${index === 0 ? before : ""}${line}${index === lines.length - 1 ? after : ""}`);

const LINE_WIDTH = 100;

/** The members of an object or a list, on one line if they are short. */
export function bracketed(open: "{" | "[", members: Lines[]): Lines {
  const close = open === "{" ? "}" : "]";
  const line = members.join(", ");
  if (members.length === 0) return [open + close];
  if (members.every((member) => member.length === 1) && line.length < LINE_WIDTH && !line.includes("\n"))
    return [open === "{" ? `{ ${line} }` : `[${line}]`];
  return [open, ...indented(members.flatMap((member) => enclosed("", member, ","))), close];
}

/** JSON data. Undefined fields are left out. */
export function dataLiteral(value: unknown): Lines {
  if (Array.isArray(value)) return bracketed("[", value.map(dataLiteral));
  if (!isRecord(value)) return [typeof value === "string" ? stringLiteral(value) : (JSON.stringify(value) ?? "null")];
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return bracketed(
    "{",
    fields.map(([key, item]) => enclosed(`${propertyKey(key)}: `, dataLiteral(item), "")),
  );
}

export const inlineData = (value: unknown): string =>
  dataLiteral(value)
    .map((line) => line.trim())
    .join(" ");
