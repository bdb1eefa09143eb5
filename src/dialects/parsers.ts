import { messageOf, PromptPackError } from "../runtime/error.js";
import type { Dialect } from "../runtime/options.js";
import { NoTextError } from "../template/print.js";
import { addChat, renderChat } from "./chat/messages.js";
import { parseFString } from "./f-string.js";
import { parseJinja } from "./jinja/index.js";
import type { JinjaLibrary } from "./jinja/syntax.js";
import { type MustacheLibrary, parseMustache } from "./mustache.js";
import type { DialectName, ParsedTemplate, TemplateFiles } from "./template.js";

/** The libraries are handed in, so that the compiler can load each on first use. */
export interface Libraries {
  jinja(): JinjaLibrary;
  mustache(): MustacheLibrary;
}

export function parseDialect(
  name: DialectName,
  source: string,
  libraries: Libraries,
  files: TemplateFiles = {},
): ParsedTemplate {
  if (name === "f-string") return parseFString(source);
  if (name === "jinja2") return parseJinja(source, libraries.jinja(), files);
  return parseMustache(source, libraries.mustache(), files);
}

/** The runtime's view of a parser: whatever fails is a `PromptPackError`. */
function toDialect(name: DialectName, libraries: Libraries): Dialect {
  const attempt = <T>(work: () => T): T => {
    try {
      return work();
    } catch (cause) {
      if (cause instanceof PromptPackError) throw cause;
      if (cause instanceof NoTextError) throw new PromptPackError("variable-invalid", `A value ${cause.message}.`);
      throw new PromptPackError("render-failed", `The ${name} template failed: ${messageOf(cause)}.`, { cause });
    }
  };
  return (source, { files, chat } = {}) => {
    const template = attempt(() => parseDialect(name, source, libraries, files));
    if (!chat) return (values) => attempt(() => template.render(values));
    return (values, messages = []) => attempt(() => addChat(renderChat(template, chat, values), messages));
  };
}

export function createDialects(libraries: Libraries): Record<DialectName, Dialect> {
  const dialect = (name: DialectName): Dialect => toDialect(name, libraries);
  return { "f-string": dialect("f-string"), jinja2: dialect("jinja2"), mustache: dialect("mustache") };
}
