import validRange from "semver/ranges/valid.js";
import { isHelperName } from "../helpers/index.js";
import { hasSelectors, normalName } from "../name-pattern.js";
import { BLOCK_NAMES, type Expression, type MarkerNode, type Opening, SIMPLE_NAME, type ValueNode } from "../tree.js";
import { type Arguments, ExpressionReader } from "./expression.js";
import { invalidTag, quoted, TagError } from "./faults.js";
import type { ConditionalNode, EscapeNode, InclusionNode } from "./nodes.js";
import type { RawTag } from "./scan.js";

type InclusionTag = Omit<InclusionNode, "range" | "line">;

/** What one tag means, before blocks are matched up. */
export type Tag =
  | ValueNode
  | MarkerNode
  | InclusionTag
  | Omit<EscapeNode, "range">
  | Omit<ConditionalNode, "range" | "body">
  | { kind: "end-conditional"; axis: ConditionalNode["axis"] }
  | { kind: "open"; opening: Opening }
  | { kind: "else"; opening?: Opening }
  | { kind: "close"; name: string }
  | { kind: "comment" };

/** A part of a tag, and where it starts in the template. */
export interface Excerpt {
  text: string;
  start: number;
}

/** What follows the first characters of an excerpt, without outer blanks. */
export function after({ text, start }: Excerpt, length: number): Excerpt {
  const rest = text.slice(length).trimStart();
  return { text: rest.trimEnd(), start: start + text.length - rest.length };
}

const rangeOf = ({ text, start }: Excerpt) => ({ start, end: start + text.length });
export const argumentsIn = ({ text, start }: Excerpt): Arguments => new ExpressionReader(text, start).allArguments();

export const DIRECTIVES = ["#ECP-IF-MODEL", "#ECP-NOT-MODEL", "#ECP-IF-ENV", "#ECP-NOT-ENV"];
const QUOTED = /^(?:"[^"]+"|'[^']+')/;
const FRAGMENT_NAME = /^(?:\{\{[^{}]*\}\}|[^\s{}"'()=])+/;

function readDirective(line: string): Tag {
  const [name = "", ...names] = line.split(/[\s,]+/).filter(Boolean);
  const [, mode, axis] = name.split("-") as [string, string, ConditionalNode["axis"]];
  if (!DIRECTIVES.includes(name) || (mode === "IF" && names.length === 0))
    throw new TagError({ code: "directive-invalid", name, names: DIRECTIVES });
  if (names.length === 0) return { kind: "end-conditional", axis };
  const unquoted = names.map((item) => (QUOTED.exec(item)?.[0] === item ? item.slice(1, -1) : item));
  return { kind: "conditional", axis, names: unquoted, isNegated: mode === "NOT" };
}

export const blockNameOf = (source: string): string => /^[^\s(]*/.exec(source.trim())?.[0] ?? "";

function readSubject(block: string, excerpt: Excerpt): Expression {
  const { positional, named } = argumentsIn(excerpt);
  const [subject, extra] = positional;
  if (named[0]) {
    const advice = "To let 0 pass, write {{#if (or n (eq n 0))}}.";
    throw invalidTag("Blocks take no named arguments.", advice, named[0].name.range);
  }
  if (subject && !extra) return subject;
  const isBareCall = isHelperName(excerpt.text.split(/\s/)[0] ?? "");
  const usage = isBareCall ? `{{#${block} (${excerpt.text})}}` : `{{#${block} value}}`;
  throw new TagError({ code: "helper-arguments", name: `#${block}`, usage, count: positional.length });
}

function readOpening(excerpt: Excerpt): Opening {
  const spelled = blockNameOf(excerpt.text);
  const name = BLOCK_NAMES.find((known) => known === spelled);
  if (!name) {
    const range = spelled ? rangeOf({ text: spelled, start: excerpt.start }) : undefined;
    throw new TagError({ code: "block-unknown", name: spelled, names: [...BLOCK_NAMES] }, range);
  }
  const binding = /\sas\s+\|([^|]*)\|$/.exec(excerpt.text);
  const listStart = excerpt.start + excerpt.text.length - 1 - (binding?.[1]?.length ?? 0);
  const parameters = Array.from(binding?.[1]?.matchAll(/\S+/g) ?? [], ({ 0: text, index }) => ({
    text,
    range: rangeOf({ text, start: listStart + index }),
  }));
  const most = name === "each" ? 2 : name === "with" ? 1 : 0;
  if (
    binding &&
    !(parameters[0] && parameters.length <= most && parameters.every(({ text }) => SIMPLE_NAME.test(text)))
  ) {
    const advice = "#each takes as |item index|, and #with takes as |value|.";
    throw invalidTag(`#${name} cannot have these block parameters.`, advice);
  }
  const subject = after({ text: excerpt.text.slice(0, binding?.index), start: excerpt.start }, name.length);
  return { name, subject: readSubject(name, subject), parameters };
}

/** A fragment's name, with or without quotes, and then its arguments. */
function readInclusion(excerpt: Excerpt, isVerbatim: boolean): InclusionTag {
  const inQuotes = QUOTED.exec(excerpt.text)?.[0];
  const spelled = inQuotes ?? FRAGMENT_NAME.exec(excerpt.text)?.[0] ?? "";
  const advice = 'Write {{> card title=x}}, and put a name with spaces in quotes: {{> "my name"}}.';
  if (!spelled || /^\S/.test(excerpt.text.slice(spelled.length)))
    throw invalidTag(excerpt.text ? "A fragment's tag starts with its name." : "This tag names no fragment.", advice);
  const name = inQuotes ? { text: spelled.slice(1, -1), start: excerpt.start + 1 } : { ...excerpt, text: spelled };
  const { positional, named } = argumentsIn(after(excerpt, spelled.length));
  const [context, extra] = positional;
  if (extra)
    throw invalidTag("A fragment takes one value to read from, and then only named arguments.", advice, extra.range);
  return {
    kind: "inclusion",
    name: { text: normalName(name.text), range: rangeOf(name) },
    context,
    args: named,
    isVerbatim,
  };
}

function readImport(excerpt: Excerpt): InclusionTag {
  const reference = QUOTED.exec(excerpt.text)?.[0].slice(1, -1);
  if (!reference) throw invalidTag("import takes one name in quotes.", 'Write it as {{ import "name@^1.0" }}.');
  const at = reference.indexOf("@", 1);
  const versions = at < 0 || reference.endsWith("@latest") ? "*" : reference.slice(at + 1);
  if (validRange(versions) === null)
    throw invalidTag(`${quoted(versions)} is no range of versions.`, "Write one such as ^1.2 or 1.2.0.");
  const name = { text: at < 0 ? reference : reference.slice(0, at), start: excerpt.start + 1 };
  return { ...readInclusion(excerpt, false), name: { text: normalName(name.text), range: rangeOf(name) }, versions };
}

function readRole(excerpt: Excerpt): MarkerNode {
  const { positional, named } = argumentsIn(excerpt);
  const [role, extra] = positional;
  if (role && !extra && named.length === 0) return { kind: "role", role };
  throw invalidTag("role takes one name in quotes, or one value.", 'Write it as {{role "user"}}.');
}

function readMedia(excerpt: Excerpt): MarkerNode {
  const { positional, named } = argumentsIn(excerpt);
  const given = (wanted: string): Expression | undefined => named.find(({ name }) => name.text === wanted)?.value;
  const url = given("url");
  const surplus = positional[0] ?? named.find(({ name }) => name.text !== "url" && name.text !== "contentType")?.name;
  if (url && !surplus) return { kind: "media", url, contentType: given("contentType") };
  const advice = 'Write it as {{media url=photo contentType="image/png"}}.';
  throw invalidTag("media takes url, and may take contentType.", advice, surplus?.range);
}

function readCache({ text }: Excerpt): MarkerNode {
  if (text === '"above"' || text === "'above'") return { kind: "cache" };
  throw invalidTag('cache takes only "above".', 'Write {{cache "above"}} after the text that stays the same.');
}

const readValue = ({ text, start }: Excerpt): ValueNode => ({
  kind: "value",
  expression: new ExpressionReader(text, start).value(),
});

/** The words that start a tag of their own kind, if more follows them. Alone, most are ordinary names. */
const KEYWORD = /^(?:(?:else|import|role|media|cache)(?=\s)|fragments\.|fragment:)/;
const KEYWORD_READERS: Record<string, (rest: Excerpt) => Tag> = {
  else: (rest) => ({ kind: "else", opening: readOpening(rest) }),
  import: readImport,
  role: readRole,
  media: readMedia,
  cache: readCache,
  "fragments.": (rest) => readInclusion(rest, true),
  "fragment:": (rest) => readInclusion(rest, true),
};

/** Throws a `TagError` for a tag that is faulty. */
export function readTag({ form, inside, insideStart, fault, range }: RawTag): Tag {
  if (fault)
    throw new TagError(fault, fault.code === "block-unclosed" ? range : rangeOf({ text: "{{", start: range.start }));
  if (form === "escape") return { kind: "escape", name: inside };
  if (form === "directive") return readDirective(inside);
  if (form !== "tag") return { kind: "comment" };

  const whole = { text: inside, start: insideStart };
  const sigil = inside[0];
  if (inside === "else" || inside === "^") return { kind: "else" };
  if (/^(?:#\s*[>*]|\*)/.test(inside))
    throw invalidTag("Partial blocks and decorators are not supported.", "Use a fragment.");
  if (sigil === "^")
    throw invalidTag(
      "Inverted sections are not supported.",
      `Write {{#unless ${after(whole, 1).text}}} … {{/unless}}.`,
    );
  if (sigil === "#") return { kind: "open", opening: readOpening(after(whole, 1)) };
  if (sigil === "/") return { kind: "close", name: after(whole, 1).text };
  if (sigil === ">") return readInclusion(after(whole, 1), false);
  if (sigil === "&") return readValue(after(whole, 1));

  const keyword = KEYWORD.exec(inside)?.[0] ?? "";
  const readRest = KEYWORD_READERS[keyword];
  if (readRest) return readRest(after(whole, keyword.length));
  if (hasSelectors(inside) && FRAGMENT_NAME.exec(inside)?.[0] === inside) return readInclusion(whole, true);
  return readValue(whole);
}
