import type { Dialect } from "../runtime/options.js";
import { parseFString } from "./f-string.js";
import { parseJinja } from "./jinja/index.js";
import type { JinjaLibrary } from "./jinja/syntax.js";
import { type MustacheLibrary, parseMustache } from "./mustache.js";
import { type DialectName, type ParsedTemplate, toDialect } from "./template.js";

/** The libraries are handed in, so that the compiler can load each on first use. */
export interface Libraries {
  jinja(): JinjaLibrary;
  mustache(): MustacheLibrary;
}

export function parseDialect(name: DialectName, source: string, libraries: Libraries): ParsedTemplate {
  if (name === "f-string") return parseFString(source);
  return name === "jinja2" ? parseJinja(source, libraries.jinja()) : parseMustache(source, libraries.mustache());
}

export function createDialects(libraries: Libraries): Record<DialectName, Dialect> {
  const dialect = (name: DialectName): Dialect => toDialect(name, (source) => parseDialect(name, source, libraries));
  return { "f-string": dialect("f-string"), jinja2: dialect("jinja2"), mustache: dialect("mustache") };
}
