import { type ChatMessage, renderChat } from "../dialects/chat/messages.js";
import { libraries } from "../dialects/libraries.js";
import { parseDialect } from "../dialects/parsers.js";
import type { DialectName } from "../dialects/template.js";
import type { PackMessage, PackTemplate } from "../format/index.js";
import type { Message } from "../runtime/assembled-prompt.js";
import { addMarkedMessages } from "../runtime/marked-messages.js";
import type { VariableSlots } from "../runtime/slots.js";
import { compileSpans, type Span } from "../template/backends/spans.js";
import type { RenderState } from "../template/backends/state.js";
import type { TextWithOrigin } from "../template/pack/origins.js";
import { printExpression } from "../template/pack/print-expression.js";
import { rootedPath, spellRootedPath } from "../template/scope.js";
import {
  joinStretches,
  OWN_TEXT,
  ownText,
  plainText,
  type Stretch,
  StretchCursor,
  valueText,
} from "../template/stretches.js";
import { isMarker, type TemplateNode } from "../template/tree.js";
import { allNodes, walk } from "../template/walk.js";
import { partText, textOf } from "./transcript.js";

/* Renders one message of a pack into stretches that add up to its `textOf`. */

export interface TraceContext {
  slots: VariableSlots;
  /** The tree of a template. Without one, that of the prompt's system template. */
  parse(template?: string): TemplateNode[];
}

type Trace<Result> = (state: RenderState) => Result;

function stretchesFrom(nodes: TemplateNode[]): (spans: Span[]) => Stretch[] {
  const names = new Map<TemplateNode, string>();
  walk(nodes, (node, scopes) => {
    if (node.kind !== "value") return;
    // In a block with a subject, a path is named after that subject: `orders[].id`, and not `this.id`.
    const rooted = scopes.length > 0 && rootedPath(node.expression, scopes);
    names.set(node, rooted ? spellRootedPath(rooted) : printExpression(node.expression));
  });
  return (spans) =>
    spans.flatMap(({ node, text }) => {
      if (node.kind === "text") return { text, origin: (node as TextWithOrigin).origin ?? OWN_TEXT };
      return node.kind === "value" ? valueText(names.get(node) as string, text) : [];
    });
}

function traceText(nodes: TemplateNode[], slots: VariableSlots): Trace<Stretch[]> {
  const render = compileSpans(nodes, slots);
  const toStretches = stretchesFrom(nodes);
  return (state) => toStretches(render(state));
}

function traceTemplate(template: PackTemplate, { slots, parse }: TraceContext): Trace<Stretch[]> {
  if (typeof template === "string") return traceText(parse(template), slots);
  const parsed = parseDialect(template.dialect as DialectName, template.source, libraries, template.files);
  return (state) => {
    const stretches: Stretch[] = [];
    parsed.render(slots.valuesOf(state), stretches);
    return stretches;
  };
}

/** The messages hold all that was rendered, in order, but for blank space around markers. */
function cutIntoMessages(rendered: Stretch[], messages: Message[]): Stretch[][] {
  const whole = plainText(rendered);
  const cursor = new StretchCursor(rendered);
  const next = (text: string): Stretch[] => {
    cursor.takeUpTo(whole.indexOf(text, cursor.position));
    return cursor.take(text.length);
  };
  return messages.map(({ content }) => {
    if (typeof content === "string") return next(content);
    const parts = content.map((part) => (part.text === undefined ? [ownText(partText(part))] : next(part.text)));
    return joinStretches(parts, "\n");
  });
}

function chatStretches({ message, origins }: ChatMessage): Stretch[] {
  if (typeof message.content === "string") return origins[0] ?? [ownText(textOf(message))];
  return joinStretches(
    message.content.map((part, index) => origins[index] ?? [ownText(partText(part))]),
    "\n",
  );
}

/** Gives a list of stretches for each message that results. Markers and role lines give other than one. */
export function traceMessage({ role, content, verbatim }: PackMessage, context: TraceContext): Trace<Stretch[][]> {
  if (Array.isArray(content)) {
    const parts = content.map(({ type, text = "", media }) =>
      media ? () => [ownText(partText({ type }))] : traceTemplate(text, context),
    );
    return (state) => [
      joinStretches(
        parts.map((part) => part(state)),
        "\n",
      ),
    ];
  }
  if (typeof content === "object" && content.chat) {
    const { dialect, source, files, chat } = content;
    const parsed = parseDialect(dialect as DialectName, source, libraries, files);
    return (state) => renderChat(parsed, chat, context.slots.valuesOf(state)).map(chatStretches);
  }
  if (typeof content === "object") {
    const trace = traceTemplate(content, context);
    return (state) => [trace(state)];
  }
  const nodes = context.parse(content);
  const render = compileSpans(nodes, context.slots);
  const toStretches = stretchesFrom(nodes);
  if (!verbatim && !allNodes(nodes).some(isMarker)) return (state) => [toStretches(render(state))];
  return (state) => {
    const spans = render(state);
    const messages: Message[] = [];
    addMarkedMessages(spans, { role }, messages, state, verbatim);
    return cutIntoMessages(toStretches(spans), messages);
  };
}
