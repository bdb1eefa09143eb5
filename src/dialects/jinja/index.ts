import type { ParsedTemplate, TemplateFiles } from "../template.js";
import { fileFinder } from "./files.js";
import { outline } from "./outline.js";
import { parse } from "./parse.js";
import { Renderer } from "./render.js";
import type { JinjaLibrary } from "./syntax.js";

const OPTIONAL = " promptpack optional: ";

/** A dialect is given only source and values, so the compiler names the optional variables in a comment. */
export const withOptional = (source: string, names: string[]): string =>
  names.length > 0 ? `{#${OPTIONAL}${names.join(" ")} #}${source}` : source;

/** One template that renders as these would in turn. The comments keep `{%-` from trimming a neighbour. */
export const joinJinja = (sources: string[]): string =>
  sources.map((source) => `${source.replace(/\n$/, "").replace(/\{$/, '{{ "{" }}')}{##}`).join("");

export function parseJinja(source: string, library: JinjaLibrary, files: TemplateFiles): ParsedTemplate {
  const template = parse(source, library);
  const { comments, references, blocks } = template;
  const find = fileFinder(files, library);
  const optional = new Set(
    comments.flatMap((comment) => (comment.startsWith(OPTIONAL) ? comment.slice(OPTIONAL.length).split(" ") : [])),
  );
  return {
    references: references.length + blocks.size > 0 ? references : undefined,
    outline: () => outline(template, find),
    render: (values, pieces, slots) => new Renderer({ values, optional, find, pieces, slots }).render(template),
  };
}
