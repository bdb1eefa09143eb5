import { escapeSource } from "../template/source/escape.js";
import type { DialectName } from "./template.js";

export type TemplateFormat = DialectName | "handlebars" | "none";

/** A source template that prints exactly this text, whatever follows it. */
export function literalTemplate(text: string, format: TemplateFormat): string {
  if (format === "f-string") return text.replace(/[{}]/g, "$&$&");
  if (format === "mustache") return text.replace(/\{{2,}|\{$/g, "{{=<% %>=}}$&<%={{ }}=%>");
  if (format === "jinja2") return text.replace(/\{(?=[{%#]|$)/g, '{{ "{" }}');
  return format === "none" ? text : escapeSource(text);
}
