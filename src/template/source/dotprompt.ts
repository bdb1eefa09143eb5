import { LOOP_FIELDS, resolvePath, type Scopes } from "../scope.js";
import {
  bareName,
  type Expression,
  keysOf,
  type Opening,
  type PathExpression,
  plainPath,
  type Range,
} from "../tree.js";
import { expressionsIn, subexpressions, walk } from "../walk.js";
import { type CodeCall, CodeCalls } from "./code-helpers.js";
import { invalidTag, quoted, type SyntaxFault, TagError } from "./faults.js";
import { type ParsedSource, parseSource } from "./parse.js";
import type { RawTag } from "./scan.js";
import { after, argumentsIn, blockNameOf, type Excerpt, readTag, type Tag } from "./tag.js";

/* Reads Google's dotprompt, which is Handlebars with a few helpers, into the same tree as our own language. */

/** The variable that holds what `@metadata.prompt` reads: the prompt's own front matter. */
export const FRONT_MATTER_VARIABLE = "@metadata.prompt";

const COMPARISONS = { ifEquals: "eq", unlessEquals: "ne" } as const;
const MARKER_HELPERS = ["role", "media", "section", "json"];
/** Genkit fills these in by itself, with the retrieved documents and with the instructions for the answer's format. */
const GENKIT_SECTION = /^section\s+(["'])(?:context|output)\1$/;
/** What dotprompt's helpers print, and its renderer then cuts the text at. */
const RAW_MARKER = /<<<dotprompt:(?:role:[a-z]+|history|media:url|section)\b/g;
/** A slip for one of those, such as `Role` or `medai`, is no helper of the app's. */
const MISSPELT_MARKER = /^(?:r[oel]{2,4}s?|m[edia]{3,5}|sections?|j[son]{3}|history)$/i;
const NOTHING: Tag = { kind: "value", expression: { kind: "literal", value: "" } };

export interface ParsedDotprompt extends ParsedSource {
  /** It has a tag that our own language does not have. */
  hasOwnTags: boolean;
  /** The calls of the app's own helpers, for each of which the tree reads a variable. */
  codeCalls: CodeCall[];
}

/** In Handlebars, a tag that holds only a literal, as `{{"first name"}}` does, prints the value of that name. */
function withLiteralAsName(tag: Tag, { inside, insideStart: start }: RawTag): Tag {
  if (tag.kind !== "value" || tag.expression.kind !== "literal" || tag.expression.value === "") return tag;
  const range = { start, end: start + inside.length };
  return { ...tag, expression: { ...plainPath([`${tag.expression.value}`]), range } };
}

class DotpromptReader {
  readonly faults: SyntaxFault[] = [];
  hasOwnTags = false;

  readTag(raw: RawTag): Tag {
    if (raw.fault || raw.form !== "tag") return readTag(raw);
    const whole = { text: raw.inside, start: raw.insideStart };
    const lead = /^(?:#|else\s)/.exec(raw.inside)?.[0];
    const opening = lead && this.opening(after(whole, lead.length));
    if (opening) return { kind: lead === "#" ? "open" : "else", opening };

    const name = /^\w+(?=[\s(])/.exec(raw.inside)?.[0] ?? "";
    if (name === "json") return this.json(after(whole, name.length)) ?? readTag(raw);
    if (name === "section" || name === "log") this.hasOwnTags = true;
    if (name === "section") this.section(raw);
    if (name === "section" || name === "log") return NOTHING;
    // In our own language, these name fragments.
    if (/^fragments\.|^fragment:/.test(raw.inside))
      return { kind: "value", expression: argumentsIn(whole).positional[0] as Expression };
    return withLiteralAsName(readTag(raw), raw);
  }

  private section({ inside, range }: RawTag): void {
    const advice = "Put a variable here, and pass the text as its value.";
    if (!GENKIT_SECTION.test(inside))
      throw invalidTag("This section is a place for your code to fill in later, which a pack cannot hold.", advice);
    const problem =
      "{{section}} marks a place that Genkit fills in later. Here nothing fills it, so it prints nothing.";
    this.note(range, problem, advice);
  }

  /** Whether one value can stand for the call. In a loop or a partial, each turn may have another result. */
  takesResult({ helper, source, variable, range, fault }: CodeCall, isRepeated: boolean): boolean {
    if (isRepeated || MISSPELT_MARKER.test(helper)) {
      this.faults.push({ ...fault.facts, range });
      return false;
    }
    const problem = `A pack cannot hold your code's helper ${quoted(helper)}, so this call is the variable ${quoted(variable)}.`;
    this.note(range, problem, `Call the helper in your code, and pass the result of ${source} under that name.`);
    return true;
  }

  refuseRawMarkers(source: string, { start, end }: Range): void {
    for (const { 0: marker, index } of source.slice(start, end).matchAll(RAW_MARKER)) {
      const problem = "dotprompt reads this text as one of its markers. Here only a tag can be one.";
      const advice = 'Write {{role "user"}}, {{history}} or {{media url=photo}} in its place.';
      const range = { start: start + index, end: start + index + marker.length };
      this.faults.push({ code: "tag-invalid", problem, advice, range });
    }
  }

  /** Undefined for a block that our own language spells in the same way. */
  private opening(excerpt: Excerpt): Opening | undefined {
    const name = blockNameOf(excerpt.text);
    if (name === "role") {
      const problem = "role is no block: dotprompt drops all the text between {{#role}} and {{/role}}.";
      throw invalidTag(problem, 'Write {{role "user"}}, with no closing tag.');
    }
    if (name === "ifEquals" || name === "unlessEquals") {
      this.hasOwnTags = true;
      const { positional: args } = argumentsIn(after(excerpt, name.length));
      const usage = `{{#${name} a b}}`;
      if (args.length !== 2) throw new TagError({ code: "helper-arguments", name, usage, count: args.length });
      return { name: "if", subject: { kind: "call", helper: COMPARISONS[name], args }, parameters: [] };
    }
    if ((name !== "if" && name !== "unless") || !excerpt.text.includes("includeZero")) return undefined;
    const { positional, named } = argumentsIn(after(excerpt, name.length));
    const [value] = positional;
    const flag = named.find((argument) => argument.name.text === "includeZero")?.value;
    if (!value || positional.length > 1 || flag?.kind !== "literal") return undefined;
    this.hasOwnTags = true;
    const isZero: Expression = { kind: "call", helper: "eq", args: [{ ...value }, { kind: "literal", value: 0 }] };
    const subject: Expression = flag.value ? { kind: "call", helper: "or", args: [value, isZero] } : value;
    return { name, subject, parameters: [] };
  }

  private json(excerpt: Excerpt): Tag | undefined {
    const { positional, named } = argumentsIn(excerpt);
    const [indent, extra] = named;
    if (!indent) return undefined;
    if (positional.length !== 1 || extra || indent.name.text !== "indent")
      throw invalidTag("json takes one value, and may take indent.", "Write it as {{json value indent=2}}.");
    this.hasOwnTags = true;
    return { kind: "value", expression: { kind: "call", helper: "json", args: [...positional, indent.value] } };
  }

  note(range: Range, problem: string, advice: string): void {
    this.faults.push({ code: "dotprompt-differs", problem, advice, range });
  }

  /** `@auth.email` reads the caller's context there. Here it reads the variable `@auth`. */
  lowerContext(path: PathExpression): void {
    const [first, second] = keysOf(path);
    if (first === undefined || first === "root" || LOOP_FIELDS.some((field) => field === first)) return;
    this.hasOwnTags = true;
    const isFrontMatter = first === "metadata" && second === "prompt";
    const variable = { ...path.segments[0], text: isFrontMatter ? FRONT_MATTER_VARIABLE : `@${first}` };
    path.segments = [{ text: "root" }, variable, ...path.segments.slice(isFrontMatter ? 2 : 1)];
  }

  /** A partial sees its caller's item, but neither the scopes around that nor the caller's block parameters. */
  confine(path: PathExpression, scopes: Scopes, range: Range): void {
    if (keysOf(path)[1] === FRONT_MATTER_VARIABLE) {
      const advice = "Pass the value as an argument, as in {{> card model=@metadata.prompt.model}}.";
      this.faults.push({ code: "tag-invalid", problem: "A partial cannot read @metadata.prompt.", advice, range });
    }
    if (path.isData) return;
    const target = resolvePath(path, scopes);
    if (!target) {
      const problem = "In dotprompt, ../ cannot leave a partial and finds nothing. Here it reads the caller's value.";
      this.note(range, problem, "Write @root.name, or pass the value as an argument.");
    } else if (!("isParameter" in target && target.isParameter) && bareName(path) !== "history") path.isScoped = true;
  }
}

/** Reads a dotprompt template. It never throws. */
export function parseDotprompt(source: string, isPartial = false): ParsedDotprompt {
  const reader = new DotpromptReader();
  const calls = new CodeCalls();
  const codeCalls: CodeCall[] = [];
  const read = (raw: RawTag): Tag => calls.read(raw, (lowered) => reader.readTag(lowered));
  const { nodes, faults } = parseSource(source, { readTag: read, isPlainHandlebars: true });
  walk(nodes, (node, scopes) => {
    if (node.kind === "text") reader.refuseRawMarkers(source, node.range);
    const name = node.kind === "value" ? (bareName(node.expression) ?? "") : "";
    if (MARKER_HELPERS.includes(name)) {
      const problem = `In dotprompt, {{${name}}} calls the helper of that name. Here it prints the variable.`;
      reader.note(node.range, problem, `Write {{this.${name}}}, which is the variable in both.`);
    }
    for (const expression of expressionsIn(node).flatMap(subexpressions)) {
      if (expression.kind === "path") {
        const call = calls.byOffset.get(expression.range?.start ?? Number.NaN);
        if (call && reader.takesResult(call, isPartial || scopes.length > 0)) codeCalls.push(call);
        if (expression.isData) reader.lowerContext(expression);
        if (isPartial) reader.confine(expression, scopes, expression.range ?? node.range);
      } else if (expression.kind === "call" && expression.helperRange && !/^(?:json|lookup)$/.test(expression.helper)) {
        const problem = `dotprompt has no helper ${quoted(expression.helper)}, so promptpack's own is used.`;
        reader.note(expression.helperRange, problem, "Check that it does what the helper in your code does.");
      }
    }
  });
  const worded = [...faults, ...reader.faults].map((fault) =>
    fault.code === "helper-unknown" ? { ...fault, mayBeInCode: true } : fault,
  );
  return { nodes, faults: worded, hasOwnTags: reader.hasOwnTags, codeCalls };
}
