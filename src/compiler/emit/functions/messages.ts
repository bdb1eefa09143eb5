import type { PackEntry, PackMessage, PackPart, PackTemplate } from "../../../format/index.js";
import type { EntryContext } from "../../../runtime/messages.js";
import type { Surroundings } from "../../../template/backends/module/expression.js";
import { spanStatements, textStatements } from "../../../template/backends/module/index.js";
import {
  bracketed,
  enclosed,
  inlineData,
  type Lines,
  propertyKey,
  stringLiteral,
} from "../../../template/backends/module/literal.js";
import { holdsMarker, type TemplateNode } from "../../../template/tree.js";

/* The counterpart of the runtime's messages.ts: a prompt's entries as statements. */

interface EntryCode {
  /** The statements that render its templates. */
  lines: Lines;
  /** The one message that it adds at the end, if that is all it does. */
  message?: string;
  /** Otherwise, the statement that adds its messages. */
  adding?: string;
  /** The text of the system message. With markers, it is undefined if none is a system message. */
  system?: string;
}

type Templates = Pick<EntryContext, "system" | "parse">;

/** A prompt with a template in a dialect is left to the interpreter, so each one here is a string. */
const treeOf = (template: PackTemplate, { parse }: Templates): TemplateNode[] => parse(template as string);

function partCode({ type, text, media }: PackPart, templates: Templates, around: Surroundings, lines: Lines): string {
  const rendered = (template: PackTemplate, wanted: string): string => {
    const local = around.names.take(wanted);
    lines.push(...textStatements(treeOf(template, templates), local, around));
    return local;
  };
  if (!media) return `{ type: ${stringLiteral(type)}, text: ${rendered(text ?? "", "text")} }`;
  const source = media.url ? "url" : "base64";
  const fields = Object.entries(media).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return `${propertyKey(key)}: ${key === source && value ? rendered(value as string, key) : inlineData(value)}`;
  });
  return `{ type: ${stringLiteral(type)}, media: { ${fields.join(", ")} } }`;
}

function messageCode(message: PackMessage, templates: Templates, around: Surroundings): EntryCode {
  const { role, name, metadata, at, verbatim, content = templates.system } = message;
  const roleField = `role: ${stringLiteral(role)}`;
  const otherFields = [
    ...(name ? [`name: ${stringLiteral(name)}`] : []),
    ...(metadata ? [`metadata: pp.frozenCopy(${inlineData(metadata)})`] : []),
  ];
  const placed = (code: string): Pick<EntryCode, "message" | "adding"> => {
    const literal = `{ ${[roleField, `content: ${code}`, ...otherFields].join(", ")} }`;
    return at === undefined ? { message: literal } : { adding: `messages.splice(${at}, 0, ${literal});` };
  };
  if (Array.isArray(content)) {
    const lines: Lines = [];
    const parts = content.map((part) => partCode(part, templates, around, lines));
    return { lines, ...placed(`[${parts.join(", ")}]`) };
  }
  const nodes = treeOf(content, templates);
  if (!verbatim && !holdsMarker(nodes)) {
    const local = around.names.take(role);
    const system = role === "system" ? local : undefined;
    return { lines: textStatements(nodes, local, around), ...placed(local), system };
  }
  const spans = around.names.take("spans");
  const system = around.names.take("markedSystem");
  const first = `{ ${[roleField, ...otherFields].join(", ")} }`;
  const adding = `const ${system} = pp.addSpans(state, messages, ${spans}, ${first}${verbatim ? ", true" : ""});`;
  return { lines: spanStatements(nodes, spans, around), adding, system };
}

function entryCode(entry: PackEntry, templates: Templates, around: Surroundings): EntryCode {
  if (!("placeholder" in entry)) return messageCode(entry, templates, around);
  const { local } = around.variable(entry.placeholder);
  return { lines: [], adding: `pp.addPlaceholder(messages, ${local}${entry.before_user ? ", true" : ""});` };
}

/** The body of the method that renders a prompt from its checked values. */
export function renderStatements(entries: PackEntry[], templates: Templates, around: Surroundings): Lines {
  const codes = entries.map((entry) => entryCode(entry, templates, around));
  const systems = codes.flatMap(({ system }) => system ?? []);
  if (codes.every(({ message }) => message)) {
    const messages = codes.map(({ message }) => [message as string]);
    const start = `return pp.result(state, ${systems[0] ?? '""'}, `;
    return [...codes.flatMap(({ lines }) => lines), ...enclosed(start, bracketed("[", messages), ");")];
  }
  return [
    "const messages = [];",
    ...codes.flatMap(({ lines, message, adding }) => [...lines, adding ?? `messages.push(${message});`]),
    `return pp.result(state, ${[...systems, '""'].join(" ?? ")}, messages);`,
  ];
}
