import { posix, relative, resolve } from "node:path";
import { type Document, parseAllDocuments } from "yaml";
import { isRecord } from "../../runtime/values.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { locateInDocument } from "../data/locate.js";
import { isDataFile } from "../data/read.js";
import { READING } from "../data/yaml-edit.js";
import { type Path, textPlace } from "../diagnostics/place.js";
import { frontMatterRange } from "../project/symbols/field-help.js";
import type { Splice } from "./changes.js";

/** The fields whose paths start at the file that holds them. A `#` ends the path of a schema or a function. */
const PATH_FIELDS = [
  { field: /(?:^|\.)(?:tests\.\d+\.cases|fragments\.\d+\.path)$/, path: /^(.+)$/d },
  { field: /^(?!(?:spec\.)?tests\.).*\.media\.file_path$/, path: /^(.+)$/d },
  { field: /(?:^|\.)tests\.\d+\.response\.check(?:\.\d+)?$/, path: /^([^#]+)/d },
  { field: /^(?!(?:spec\.)?tests\.).*\.\$ref$/, path: /^([^#]+)/d },
  // Prompty's, in any field.
  { field: /./, path: /^\$\{file:(.+)\}$/di },
];

function textsIn(value: unknown, path: Path = []): { path: Path; text: string }[] {
  if (typeof value === "string") return [{ path, text: value }];
  if (Array.isArray(value)) return value.flatMap((item, index) => textsIn(item, [...path, index]));
  return isRecord(value) ? Object.entries(value).flatMap(([key, inner]) => textsIn(inner, [...path, key])) : [];
}

/** Each path that a document's fields name, with where it is written. */
function pathsIn(document: Document, yaml: string): Splice[] {
  if (document.errors.length > 0) return [];
  return textsIn(document.toJS()).flatMap(({ path, text }) => {
    const matches = PATH_FIELDS.filter(({ field }) => field.test(path.join("."))).map((one) => one.path.exec(text));
    const [start, end] = matches.findLast(Boolean)?.indices?.[1] ?? [];
    if (start === undefined || end === undefined) return [];
    const place = textPlace("", yaml)
      .at(...path)
      .within({ start, end });
    return { ...locateInDocument(document, yaml, place), text: text.slice(start, end) };
  });
}

/** The edits that keep a source's relative paths leading to the same files, once it is in another folder. */
export function movedPaths(root: string, file: string, text: string, folder: string): Splice[] {
  const exists = (path: string): boolean => diskFiles(root).kindOf(path) === "file";
  const fields = isDataFile(file) ? { start: 0, end: text.length } : frontMatterRange(text);
  if (!fields) return [];
  const yaml = text.slice(fields.start, fields.end).replace(/\r(?!\n)/g, "\n");
  const splices = [...parseAllDocuments(yaml, READING)]
    .flatMap((document) => pathsIn(document, yaml))
    .flatMap(({ start, end, text: written }): Splice[] => {
      const target = normalPath(posix.dirname(file), written);
      // As in an import, a TypeScript file may be named by what it compiles to.
      if (posix.isAbsolute(written) || ![target, target.replace(/js(x?)$/, "ts$1")].some(exists)) return [];
      const way = normalPath(relative(resolve(root, folder), resolve(root, target)));
      const spelled = /^\.\.?\//.test(written) && !way.startsWith("../") ? `./${way}` : way;
      return [{ start: fields.start + start, end: fields.start + end, text: spelled }];
    });
  // A YAML alias uses one path twice.
  return [...new Map(splices.map((splice) => [splice.start, splice])).values()].sort((a, b) => a.start - b.start);
}
