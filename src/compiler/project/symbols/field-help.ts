import { fieldNames, type Subschema, schemasAt, textOfKeyword } from "../../../template/editing/schema.js";
import type { Suggestion } from "../../../template/editing/suggest.js";
import { type FieldAt, fieldAt } from "../../data/field-at.js";
import { isDataFile } from "../../data/read.js";
import type { Path, Range } from "../../diagnostics/place.js";
import { type Entry, isInOurFormat, pathInFragments } from "../../formats/entries.js";
import { findFences } from "../../formats/front-matter.js";
import { lazyPackage } from "../../lazy.js";
import { type Completions, withMark } from "./completions.js";
import { choicesLine, type Hover } from "./explain.js";

/* The keys and values of front matter and manifests, from the same JSON Schemas that the package publishes. */

const published = (name: string) => lazyPackage<object>(`promptpack/schema/${name}.json`);
const FRONT_MATTER = published("front-matter");
const MANIFESTS = { PromptConfig: published("promptconfig"), Fragment: published("fragment"), Tool: published("tool") };

/** A source file as an editor holds it. */
export interface SourceText {
  file: string;
  text: string;
  entries: Entry[];
}

/** LF line ends and no byte-order mark, with every offset kept. */
const withPlainLines = (text: string): string => text.replace(/^\ufeff/, "\n").replaceAll("\r\n", " \n");

/** From the first fence to the second, if the file has both. */
export function frontMatterRange(text: string): Range | undefined {
  const fences = findFences(withPlainLines(text));
  return fences?.closer && { start: fences.opener, end: fences.closer.start };
}

/** The file's YAML, with blanks for what is above it. Undefined if the offset is not in it. */
function yamlAround({ file, text, entries }: SourceText, offset: number): string | undefined {
  if (!entries.every(isInOurFormat)) return undefined;
  const plain = withPlainLines(text);
  if (isDataFile(file)) return plain;
  const fences = findFences(plain);
  const end = fences?.closer?.start ?? plain.length + 1;
  if (!fences || offset <= fences.opener + "---".length || offset >= end) return undefined;
  return "\n".repeat(fences.opener) + plain.slice(fences.opener, end);
}

function schemasFor({ file, entries }: SourceText, kind: string | undefined): object[] {
  const known = entries[0]?.kind ?? (pathInFragments(file) === undefined ? undefined : "fragment");
  if (!isDataFile(file)) {
    const isFragment = kind === undefined ? known === "fragment" : kind === "Fragment";
    const { $defs } = FRONT_MATTER() as { $defs: object };
    return [{ $defs, $ref: `#/$defs/${isFragment ? "Fragment" : "Prompt"}FrontMatter` }];
  }
  const wanted = kind ?? (known && { prompt: "PromptConfig", fragment: "Fragment", tool: "Tool" }[known]);
  return Object.entries(MANIFESTS).flatMap(([name, load]) => (wanted === undefined || wanted === name ? load() : []));
}

const partsAt = (schemas: object[], path: Path): Subschema[] =>
  schemas.flatMap((schema) => schemasAt(schema, path.map(String)));

function valuesOf(parts: Subschema[]): unknown[] {
  const values = parts.flatMap(({ schema }) => {
    const isFlag = [schema.type].flat()[0] === "boolean";
    return schema.enum ?? schema.const ?? (isFlag ? [true, false] : []);
  });
  return [...new Set(values)];
}

function keySuggestions(schemas: object[], { path, siblings, kind }: FieldAt, ending: string): Suggestion[] {
  const holder = path.slice(0, -1);
  // A file without a `kind` may be a bare spec, but one with a `kind` is a manifest.
  const isManifest = (part: Subschema): boolean => fieldNames(part).includes("kind");
  const parts = partsAt(schemas, holder).filter((part) => holder.length > 0 || !kind || isManifest(part));
  return [...new Set(parts.flatMap(fieldNames))]
    .filter((name) => !siblings.includes(name))
    .map((label) => ({
      kind: "field",
      label,
      insert: label + ending,
      description: textOfKeyword(partsAt(schemas, [...holder, label]), "description"),
    }));
}

function valueSuggestions(source: SourceText, { path, kind }: FieldAt): Suggestion[] {
  const isKind = path.length === 1 && path[0] === "kind";
  const schemas = isKind && isDataFile(source.file) ? Object.values(MANIFESTS).map((load) => load()) : undefined;
  const parts = partsAt(schemas ?? (isKind ? [FRONT_MATTER()] : schemasFor(source, kind)), path);
  return valuesOf(parts).map((value) => ({ kind: "value", label: String(value), insert: String(value) }));
}

/** The keys or the values that fit at an offset. */
export function fieldCompletions(source: SourceText, offset: number): Completions | undefined {
  const yaml = yamlAround(source, offset);
  if (yaml === undefined) return undefined;
  const line = yaml.slice(yaml.lastIndexOf("\n", offset - 1) + 1, offset);
  const typed = /(?<![\w$./-])[\w$][\w$./-]*$/.exec(line)?.[0] ?? "";
  const [, rest = "", colon] = /^([\w$./-]*)(["']?[ \t]*:)?/.exec(yaml.slice(offset)) ?? [];
  const range = { start: offset - typed.length, end: offset + rest.length };
  const before = line.slice(0, line.length - typed.length);

  // A word that opens its line is most likely a key that lacks its colon as yet.
  const asKey = !colon && /^[ \t]*(?:-[ \t]+)*$/.test(before);
  const endings = asKey ? [":", ""] : [""];
  for (const ending of endings) {
    const marked = withMark(yaml.slice(0, range.start) + ending + yaml.slice(range.end), range.start);
    const field = fieldAt(marked, range.start + 1);
    if (!field) continue;
    const suggestions = field.isKey
      ? keySuggestions(schemasFor(source, field.kind), field, colon || /["']$/.test(before) ? "" : ": ")
      : valueSuggestions(source, field);
    if (suggestions.length > 0) return { range, suggestions };
  }
  return undefined;
}

/** The docs of the key at an offset. */
export function fieldHover(source: SourceText, offset: number): Hover | undefined {
  const yaml = yamlAround(source, offset);
  const field = yaml === undefined ? undefined : fieldAt(yaml, offset);
  if (!field?.isKey) return undefined;
  const parts = partsAt(schemasFor(source, field.kind), field.path);
  const description = textOfKeyword(parts, "description");
  if (description === undefined) return undefined;
  const lines = [description, ...choicesLine(valuesOf(parts))];
  return { range: field.range, explanations: [{ heading: String(field.path.at(-1)), lines }] };
}
