import type Mustache from "mustache";
import { messageOf } from "../runtime/error.js";
import { print } from "../runtime/values.js";
import { ownText, valueText } from "../template/stretches.js";
import { isTruthy, own } from "../template/values.js";
import { field, readable, withPath } from "./data.js";
import { bounded } from "./limits.js";
import { joinTexts } from "./python/repr.js";
import {
  type FileReference,
  type Mention,
  type ParsedTemplate,
  type Piece,
  type Reading,
  slotPiece,
  type TemplateFiles,
  TemplateSyntaxError,
} from "./template.js";

export type MustacheLibrary = Pick<typeof Mustache, "Writer">;

type Token = [kind: string, value: string, start: number, end: number, children?: Token[]];

const NAME = /^(?:\.|[\p{L}\p{M}\p{N}_-]+(?:\.[\p{L}\p{M}\p{N}_-]+)*)$/u;
const ESCAPE = "If the braces are meant as text, change the delimiters first, as in {{=<% %>=}}.";

const isValue = ([kind]: Token): boolean => kind === "name" || kind === "&";
const isSection = ([kind]: Token): boolean => kind === "#" || kind === "^";

/** The library names an offset at or after the fault, and for an unclosed tag or section that is the template's end. */
function syntaxError(source: string, error: unknown): TemplateSyntaxError {
  const [, problem = messageOf(error), offset = source.length] = /^(.*) at (\d+)$/s.exec(messageOf(error)) ?? [];
  const section = /^Unclosed section "(.*)"$/s.exec(problem)?.[1];
  const openers = [...source.slice(0, Number(offset)).matchAll(/\{\{\s*[#^]\s*([^\s{}]+)\s*\}\}/g)];
  const opener = openers.findLast(([, name]) => name === section);
  const start = opener?.index ?? Math.max(0, source.lastIndexOf("{{", Number(offset)));
  const advice = section ? `End it with {{/${section}}}.` : `Give each tag and section its partner. ${ESCAPE}`;
  const span = { start, end: start + (opener?.[0].length ?? 2) };
  return new TemplateSyntaxError(problem.replace("Un", "un"), advice, span);
}

function tokensOf(source: string, { Writer }: MustacheLibrary): Token[] {
  try {
    // The library's shared writer would keep every template for good.
    return new Writer().parse(source, ["{{", "}}"]);
  } catch (error) {
    throw syntaxError(source, error);
  }
}

/** A parsed template or partial. */
interface Unit {
  /** What tags call it. The prompt's own template has no name. */
  file?: string;
  source: string;
  tokens: Token[];
}

/** Gives the partial that a tag names. Each line of a partial that stands alone gets the tag's indentation. */
type FindPartial = (tag: Token, holder: Unit) => Unit | undefined;

function indentationOf([, , start, end]: Token, source: string): string {
  const before = source.slice(source.lastIndexOf("\n", start) + 1, start);
  const restOfLine = /[ \t]*(?:\r?\n|$)/y;
  restOfLine.lastIndex = end;
  return !before.trim() && restOfLine.test(source) ? before : "";
}

function partialFinder(files: TemplateFiles, library: MustacheLibrary): FindPartial {
  const parsed = new Map<string, Unit>();
  return (tag, holder) => {
    const [, file] = tag;
    const text = own(files, file);
    if (text === undefined) return undefined;
    const margin = indentationOf(tag, holder.source);
    const key = `${margin}>${file}`;
    if (!parsed.has(key)) {
      const source = text.replace(/^(?=.)/gm, margin);
      parsed.set(key, { file, source, tokens: tokensOf(source, library) });
    }
    return parsed.get(key);
  };
}

const referencesIn = (tokens: Token[]): FileReference[] =>
  tokens.flatMap((token) => {
    const [kind, name, start, end, children = []] = token;
    return kind === ">" ? [{ names: [name], start, end }] : isSection(token) ? referencesIn(children) : [];
  });

interface Surroundings {
  need: Reading["need"];
  mayBeField: boolean;
  /** The partials that lead here, outermost first. */
  open: string[];
  /** Gives a partial's tokens as its file has them, the first time that it is asked for in such surroundings. */
  enter(name: string, need: Reading["need"], mayBeField: boolean): Token[];
}

function readingsOf(tokens: Token[], around: Surroundings): Reading[] {
  const { need, mayBeField, open } = around;
  return tokens.flatMap((token): Reading[] => {
    const [kind, path, start, end, children = []] = token;
    const span = { start, end, file: open.at(-1) };
    if (kind === ">") {
      if (need === "always" && open.includes(path))
        throw new TemplateSyntaxError(`"${path}" leads back to itself`, "Put the tag in a section.", span);
      return readingsOf(around.enter(path, need, mayBeField), { ...around, open: [...open, path] });
    }
    if (!isValue(token) && !isSection(token)) return [];
    if (!NAME.test(path)) throw new TemplateSyntaxError("a tag must hold one name", ESCAPE, span);
    const [name, key] = path.split(".");
    const type = key ? "object" : kind === "^" ? "boolean" : kind === "#" ? "array" : "string";
    const inside: Surroundings = { ...around, need: "never", mayBeField: mayBeField || kind === "#" };
    const inner = isSection(token) ? readingsOf(children, inside) : [];
    return name ? [{ name, type, need: isValue(token) ? need : "never", mayBeField, ...span }, ...inner] : inner;
  });
}

function lookUp(path: string, contexts: unknown[]): unknown {
  if (path === ".") return readable(contexts.at(-1));
  const keys = path.split(".");
  const holder = contexts.findLast((context) => field(context, keys[0] ?? "") !== undefined);
  return keys.reduce(
    (value, key) => (key === "length" && Array.isArray(value) ? value.length : field(value, key)),
    holder,
  );
}

interface Run {
  steps: number;
  depth: number;
  find: FindPartial;
  pieces?: Piece[];
  slots?: ReadonlySet<string>;
}

function renderPartial(tag: Token, holder: Unit, contexts: unknown[], run: Run): string {
  const partial = run.find(tag, holder);
  if (!partial) throw new Error(`the pack has no partial "${tag[1]}"`);
  bounded(++run.depth, "nested partials");
  const output = render(partial.tokens, partial, contexts, run);
  run.depth--;
  return output;
}

/** The library's own renderer reads inherited properties and calls functions, so only its parser is used. */
function render(tokens: Token[], unit: Unit, contexts: unknown[], run: Run): string {
  bounded(++run.steps, "steps");
  const renderToken = (token: Token): string => {
    const [kind, text, , , children = []] = token;
    if (kind === ">") return renderPartial(token, unit, contexts, run);
    if (kind === "text") run.pieces?.push(ownText(text));
    if (isValue(token) && run.slots?.has(text)) {
      run.pieces?.push(slotPiece(text));
      return "";
    }
    if (!isValue(token) && !isSection(token)) return kind === "text" ? text : "";
    const value = lookUp(text, contexts);
    if (isValue(token)) {
      const printed = print(value);
      run.pieces?.push(valueText(text, printed));
      return printed;
    }
    const items: unknown[] = Array.isArray(value) ? value : isTruthy(value) ? [value] : [];
    if (kind === "^") return items.length === 0 ? render(children, unit, contexts, run) : "";
    return joinTexts(items, (item) => render(children, unit, [...contexts, item], run), "");
  };
  const renderNamed = (token: Token): string => {
    try {
      return renderToken(token);
    } catch (error) {
      // The fault of a bare `.` goes to the section around it.
      throw token[0] === ">" ? error : withPath(error, token[1].split(".").filter(Boolean));
    }
  };
  return joinTexts(tokens, renderNamed, "");
}

/** A template's text and names, with those of its partials, unless they hold anything else. */
function substitutionsOf(
  unit: Unit,
  readings: Reading[],
  find: FindPartial,
  budget: { partials: number },
): (string | Reading)[] | undefined {
  const parts: (string | Reading)[][] = [];
  for (const token of unit.tokens) {
    const [kind, text, start] = token;
    if (isSection(token) || (isValue(token) && text.includes("."))) return undefined;
    if (kind === "text") parts.push([text]);
    if (isValue(token)) {
      // An indented partial has other offsets than its file.
      const named = readings.filter(({ name, file }) => name === text && file === unit.file);
      parts.push([named.find((reading) => reading.start === start) ?? (named[0] as Reading)]);
    }
    if (kind !== ">") continue;
    const partial = budget.partials-- > 0 ? find(token, unit) : undefined;
    const inner = partial && substitutionsOf(partial, readings, find, budget);
    if (!inner) return undefined;
    parts.push(inner);
  }
  return parts.flat();
}

/** The tags whose values Mustache itself would escape as HTML. */
export function escapedTags(source: string, library: MustacheLibrary): Mention[] {
  const among = (tokens: Token[]): Mention[] =>
    tokens.flatMap((token) => {
      const [kind, name, start, end, children = []] = token;
      return kind === "name" ? [{ name, start, end }] : isSection(token) ? among(children) : [];
    });
  return among(tokensOf(source, library));
}

export function parseMustache(source: string, library: MustacheLibrary, files: TemplateFiles): ParsedTemplate {
  const tokens = tokensOf(source, library);
  const unit = { source, tokens };
  const find = partialFinder(files, library);
  const references = referencesIn(tokens);
  const seen = new Set<string>();
  const enter: Surroundings["enter"] = (name, need, mayBeField) => {
    const key = `${need} ${mayBeField} ${name}`;
    if (seen.has(key)) return [];
    seen.add(key);
    return tokensOf(own(files, name) ?? "", library);
  };
  const readings = readingsOf(tokens, { need: "always", mayBeField: false, open: [], enter });
  return {
    references: references.length > 0 ? references : undefined,
    render: (values, pieces, slots) => render(tokens, unit, [values], { steps: 0, depth: 0, find, pieces, slots }),
    outline: () => ({ readings, substitutions: substitutionsOf(unit, readings, find, { partials: 1000 }) }),
  };
}
