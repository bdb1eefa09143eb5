import type { ParsedTemplate } from "../template.js";
import { outline } from "./outline.js";
import { parse } from "./parse.js";
import { Renderer } from "./render.js";
import { scan } from "./scan.js";
import type { JinjaLibrary } from "./syntax.js";

const OPTIONAL = " promptpack optional: ";

/** A dialect is given only source and values, so the compiler names the optional variables in a comment. */
export const withOptional = (source: string, names: string[]): string =>
  names.length > 0 ? `{#${OPTIONAL}${names.join(" ")} #}${source}` : source;

/** One template that renders as these would in turn. The comments keep `{%-` from trimming a neighbour. */
export const joinJinja = (sources: string[]): string =>
  sources.map((source) => `${source.replace(/\n$/, "").replace(/\{$/, '{{ "{" }}')}{##}`).join("");

export function parseJinja(source: string, library: JinjaLibrary): ParsedTemplate {
  const { tokens, comments } = scan(source);
  const body = parse(source, tokens, library);
  const optional = new Set(
    comments.flatMap((comment) => (comment.startsWith(OPTIONAL) ? comment.slice(OPTIONAL.length).split(" ") : [])),
  );
  return {
    outline: () => outline(body, tokens),
    render: (values, stretches) => new Renderer(values, optional, stretches).block(body, [new Map()]),
  };
}
