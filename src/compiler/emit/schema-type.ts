/** The keywords of JSON Schema that have a meaning in TypeScript. */
interface Schema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  description?: string;
  anyOf?: unknown[];
  oneOf?: unknown[];
  allOf?: unknown[];
  then?: unknown;
  else?: unknown;
  items?: unknown;
  prefixItems?: unknown[];
  properties?: Record<string, unknown>;
  required?: string[];
  additionalProperties?: unknown;
  patternProperties?: unknown;
}

export interface TypeOptions {
  /** The type that a `$ref` stands for. */
  reference(ref: string): string;
  /** The type is of a value that a caller passes, so it takes readonly arrays and interfaces. It may need the two types below. */
  isInput?: boolean;
}

/** An index signature alone would turn away a value whose type is an interface. */
export const OPEN_TYPE = "type Open<T> = T | (T & { [key: string]: unknown });\n";

/** Any object but a promise, which a caller forgot to await. */
export const ANY_OBJECT_TYPE = "type AnyObject = (object & { then?: never }) | { [key: string]: unknown };\n";

/** Older releases of TypeScript end a string at a Unicode line separator. */
const literal = (value: unknown): string =>
  JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");

/** Users' text cannot end the comment, or be read as a tag or a directive. */
export function docComment(text: unknown, indent: string): string {
  if (typeof text !== "string" || !text.trim()) return "";
  const lines = text
    .trim()
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@/g, "\\@")
    .split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`;
  return `${indent}/**\n${lines.map((line) => `${indent} * ${line}`.trimEnd()).join("\n")}\n${indent} */\n`;
}

export const propertyName = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name));

/** Prints a JSON Schema as a TypeScript type. What TypeScript cannot say, such as a pattern, is left out. */
export function schemaType(input: unknown, options: TypeOptions, indent = ""): string {
  if (input === false) return "never";
  if (typeof input !== "object" || input === null) return "unknown";
  const schema: Schema = input;
  const print = (inner: unknown): string => schemaType(inner, options, indent);
  if (typeof schema.$ref === "string") return options.reference(schema.$ref);
  if ("const" in schema) return literal(schema.const);
  if (Array.isArray(schema.enum)) return union(schema.enum.map(literal));

  const kinds = [schema.type ?? (schema.properties ? "object" : schema.items ? "array" : [])].flat();
  const branches = schema.anyOf ?? schema.oneOf ?? (schema.then && schema.else ? [schema.then, schema.else] : []);
  const parts = [
    ...(kinds.length > 0 ? [union(kinds.map((kind) => kindType(kind, schema, options, indent)))] : []),
    ...(branches.length > 0 ? [union([branches].flat().map(print))] : []),
    ...[schema.allOf ?? []].flat().map(print),
  ].filter((part) => part !== "unknown");
  return parts.length > 1 ? parts.map((part) => `(${part})`).join(" & ") : (parts[0] ?? "unknown");
}

function union(members: string[]): string {
  if (members.includes("unknown")) return "unknown";
  return [...new Set(members)].filter((member) => member !== "never").join(" | ") || "never";
}

function kindType(kind: string, schema: Schema, options: TypeOptions, indent: string): string {
  if (kind === "object") return objectType(schema, options, indent);
  if (kind === "integer") return "number";
  if (kind !== "array") return ["string", "number", "boolean", "null"].includes(kind) ? kind : "unknown";
  const item =
    schema.prefixItems || Array.isArray(schema.items) ? "unknown" : schemaType(schema.items, options, indent);
  if (options.isInput) return /^\w+$/.test(item) ? `readonly ${item}[]` : `ReadonlyArray<${item}>`;
  return /^\w+$/.test(item) ? `${item}[]` : `Array<${item}>`;
}

function objectType(schema: Schema, options: TypeOptions, indent: string): string {
  const unlisted = (Array.isArray(schema.required) ? schema.required : []).map((name): [string, unknown] => [
    name,
    true,
  ]);
  const listed = Object.entries(schema.properties ?? {});
  const properties = [...listed, ...unlisted.filter(([name]) => !listed.some(([other]) => other === name))];
  const others = schema.patternProperties ? true : schema.additionalProperties;
  if (properties.length === 0) {
    const value = schemaType(others, options, indent);
    return options.isInput && value === "unknown" ? "AnyObject" : `{ [key: string]: ${value} }`;
  }
  const inner = `${indent}  `;
  const members = properties.map(([name, property]) => {
    const comment = docComment((property as Schema | null)?.description, inner);
    const mark = Array.isArray(schema.required) && schema.required.includes(name) ? "" : "?";
    return `${comment}${inner}${propertyName(name)}${mark}: ${schemaType(property, options, inner)};\n`;
  });
  if (others && options.isInput) return `Open<{\n${members.join("")}${indent}}>`;
  return `{\n${members.join("")}${others ? `${inner}[key: string]: unknown;\n` : ""}${indent}}`;
}
