import type Mustache from "mustache";
import { messageOf } from "../runtime/error.js";
import { print } from "../runtime/values.js";
import { ownText, type Stretch, valueText } from "../template/stretches.js";
import { isTruthy } from "../template/values.js";
import { field, readable, withPath } from "./data.js";
import { bounded } from "./limits.js";
import { joinTexts } from "./python/repr.js";
import { type ParsedTemplate, type Reading, TemplateSyntaxError } from "./template.js";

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

function readingsOf(tokens: Token[], need: Reading["need"], mayBeField: boolean): Reading[] {
  return tokens.flatMap((token): Reading[] => {
    const [kind, path, start, end, children = []] = token;
    if (kind === ">") {
      throw new TemplateSyntaxError("it includes a partial", "Put the partial's text in its place.", { start, end });
    }
    if (!isValue(token) && !isSection(token)) return [];
    if (!NAME.test(path)) throw new TemplateSyntaxError("a tag must hold one name", ESCAPE, { start, end });
    const [name, key] = path.split(".");
    const type = key ? "object" : kind === "^" ? "boolean" : kind === "#" ? "array" : "string";
    const inner = isSection(token) ? readingsOf(children, "never", mayBeField || kind === "#") : [];
    return name ? [{ name, type, need: isValue(token) ? need : "never", mayBeField, start, end }, ...inner] : inner;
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

/** The library's own renderer reads inherited properties and calls functions, so only its parser is used. */
function render(tokens: Token[], contexts: unknown[], run: { steps: number; stretches?: Stretch[] }): string {
  bounded(++run.steps, "steps");
  const renderToken = (token: Token): string => {
    const [kind, text, , , children = []] = token;
    if (kind === "text") run.stretches?.push(ownText(text));
    if (!isValue(token) && !isSection(token)) return kind === "text" ? text : "";
    const value = lookUp(text, contexts);
    if (isValue(token)) {
      const printed = print(value);
      run.stretches?.push(valueText(text, printed));
      return printed;
    }
    const items: unknown[] = Array.isArray(value) ? value : isTruthy(value) ? [value] : [];
    if (kind === "^") return items.length === 0 ? render(children, contexts, run) : "";
    return joinTexts(items, (item) => render(children, [...contexts, item], run), "");
  };
  const renderNamed = (token: Token): string => {
    try {
      return renderToken(token);
    } catch (error) {
      // The fault of a bare `.` goes to the section around it.
      throw withPath(error, token[1].split(".").filter(Boolean));
    }
  };
  return joinTexts(tokens, renderNamed, "");
}

export function parseMustache(source: string, library: MustacheLibrary): ParsedTemplate {
  const tokens = tokensOf(source, library);
  const readings = readingsOf(tokens, "always", false);
  return {
    render: (values, stretches) => render(tokens, [values], { steps: 0, stretches }),
    outline() {
      if (tokens.some((token) => isSection(token) || (isValue(token) && token[1].includes(".")))) return { readings };
      const substitutions = tokens.flatMap((token): (string | Reading)[] =>
        token[0] === "text" ? [token[1]] : readingsOf([token], "always", false),
      );
      return { readings, substitutions };
    },
  };
}
