import { detailsOf, INLINE_IMAGE, threadsIn } from "../../dialects/chat/messages.js";
import { HOLE, namesRole, readRoleLine, shapeOf } from "../../dialects/chat/role-line.js";
import { splitTurns, type Turn } from "../../dialects/chat/turns.js";
import { capturedTexts } from "../../dialects/jinja/captures.js";
import { macroUses } from "../../dialects/jinja/macro-calls.js";
import { escapedTags } from "../../dialects/mustache.js";
import { type Piece, type Reading, slotPiece } from "../../dialects/template.js";
import type { ChatRules } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { type Origin, ownText, valueText } from "../../template/stretches.js";
import { promptyDiffers } from "../diagnostics/catalogue/dialects.js";
import { dialectInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { libraries } from "../dialects.js";
import type { Template } from "./context.js";
import type { LinkedEntry, LinkedNode } from "./linked.js";

/* A body whose role lines start messages, as Prompty's do. */

type Part = string | Reading;

/** The messages of a body that only substitutes names. Undefined if it takes a render to know them. */
export function fixedMessages(
  parts: Part[],
  rules: ChatRules,
  place: Place,
  nodeOf: (part: Part) => LinkedNode,
): LinkedEntry[] | undefined {
  const readings = new Map<Origin, Reading>();
  const pieces = parts.map((part): Piece => {
    if (typeof part === "string") return ownText(part);
    if (own(rules.inputs, part.name)) return slotPiece(part.name);
    const piece = valueText(part.name, HOLE);
    readings.set(piece.origin, part);
    return piece;
  });
  const entryOf = (turn: Turn): LinkedEntry | undefined => {
    if ("input" in turn)
      return own(rules.inputs, turn.input) === "thread"
        ? { placeholder: turn.input, optional: true, place }
        : undefined;
    const hasImage = rules.version === 1 && shapeOf(turn.content).search(INLINE_IMAGE) >= 0;
    if (turn.hasValues || typeof turn.role !== "string" || hasImage) return undefined;
    const content = turn.content.map(({ text, origin }) => nodeOf(readings.get(origin) ?? text));
    return { role: turn.role, ...detailsOf(turn), content, place };
  };
  const entries = splitTurns(pieces, rules.version, threadsIn(rules)).map(entryOf);
  return entries.every((entry) => entry !== undefined) ? entries : undefined;
}

/** Each line of a template, without the blank space around it. */
const linesIn = ({ text, place }: Template): { line: string; start: number; place: Place }[] =>
  Array.from(text.matchAll(/\S.*/g), ({ 0: found, index }) => {
    const line = found.trimEnd();
    return { line, start: index, place: place.within({ start: index, end: index + line.length }) };
  });

const VALUE_LINE = /^(?:#\s*)?\{\{[-{&]?([^{}"']*)\}?\}\}\s*:$/;

/** Reports the lines of a sound template that Prompty would read otherwise. */
export function checkChatText(template: Template, { version }: ChatRules, report: Report): void {
  const dialect = template.format ?? "";
  const captured = dialect === "jinja2" ? capturedTexts(template.text) : [];
  for (const { line, start, place } of linesIn(template)) {
    if (captured.some((span) => span.start <= start && start < span.end) && readRoleLine([ownText(line)], version)) {
      const problem = "this role line would become part of a value, which cannot start a message";
      report(
        dialectInvalid(place, { dialect, problem, advice: "Move it out of the set or filter block, or use a macro." }),
      );
    }
    const value = VALUE_LINE.exec(line)?.[1];
    if (value !== undefined && !namesRole(value)) {
      const problem = "This line stays text. In Prompty, a value such as user would start a message here.";
      report(
        promptyDiffers(place, { problem, advice: 'If it is a role, put "role" in its name, as in {{ turn.role }}:' }),
      );
    }
    if (line === "![thread]") {
      const problem = "This line stays text. A preview of Prompty put the conversation here.";
      report(promptyDiffers(place, { problem, advice: "Declare an input of kind thread, and print it here." }));
    }
    if (/^(?:#\s*)?developer\b/i.test(line) && readRoleLine([ownText(line)], version)) {
      const problem = "A pack has no developer role, so this starts a system message.";
      report(promptyDiffers(place, { problem, advice: "Write system: instead." }));
    }
    for (const [, address = ""] of version === 1 ? line.matchAll(INLINE_IMAGE) : []) {
      if (/^(?:https?:|data:|\{\{)/.test(address)) continue;
      const problem = `Prompty would read the image ${quote(address)} from disk on each call`;
      report(dialectInvalid(place, { dialect, problem, advice: "Give it a URL, or pass a data: URL in as a value." }));
    }
  }
}

/** Reports each call that makes a value of a macro's role lines. `templates` are a Jinja2 body and its files. */
export function checkMacroCalls(templates: Template[], { version }: ChatRules, report: Report): void {
  const files = templates.map((template) => ({ template, ...macroUses(template.text) }));
  const withRoles = new Set<string>();
  for (const { template, texts } of files) {
    for (const { line, start } of texts.length > 0 ? linesIn(template) : []) {
      const colon = start + line.length - 1;
      const holder = texts.find((text) => text.start <= colon && colon < text.end);
      const shown = line.replace(/\{%.*?%\}/g, "").trim();
      const isRoleLine = readRoleLine([ownText(shown)], version) || namesRole(VALUE_LINE.exec(shown)?.[1] ?? "");
      if (holder && isRoleLine) withRoles.add(holder.macro);
    }
  }
  const calls = files.flatMap(({ template, calls }) =>
    calls.map((call) => ({ ...call, place: template.place.within(call) })),
  );
  // The loop also visits the callers that it adds.
  for (const macro of withRoles) {
    for (const { caller, isCaptured, place } of calls.filter(({ name }) => name === macro)) {
      const problem = `The result of ${quote(macro)} becomes a value here, so its role lines may stay text. In Prompty, they start messages.`;
      if (isCaptured)
        report(promptyDiffers(place, { problem, advice: "Print the call by itself, and filter inside the macro." }));
      else if (caller !== undefined) withRoles.add(caller);
    }
  }
}

/** Reports the first tag of a Mustache body whose value Prompty would escape. */
export function checkEscaping(templates: Template[], mayBeText: (name: string) => boolean, report: Report): void {
  for (const { text, place } of templates) {
    const tag = escapedTags(text, libraries.mustache()).find(({ name }) => mayBeText(name));
    if (!tag) continue;
    const problem = "Prompty escapes such a value as HTML, so that < becomes &lt;. Here it reaches the model as it is.";
    const advice = `Write {{{${tag.name}}}}, here and in the other tags. That escapes nothing in both.`;
    report(promptyDiffers(place.within(tag), { problem, advice }));
    return;
  }
}

/** The first role line of a template that is one message. `User:` alone may well label an example. */
export const firstRoleLine = (template: Template): { line: string; place: Place } | undefined =>
  /^[ \t]*(?:#[ \t]*)?(?:system|user):/im.test(template.text)
    ? linesIn(template).find(({ line }) => /^(?:#\s*)?system:$/i.test(line) || /^(?:#\s*)?user:$/.test(line))
    : undefined;
