import { TemplateSyntaxError } from "../template.js";
import { joinDottedCalls, splitDottedCalls } from "./dotted-calls.js";
import { FILE_TAGS, FileTags } from "./file-tags.js";
import { FILTERS } from "./filters.js";
import { scan } from "./scan.js";
import { withoutShorthands } from "./shorthands.js";
import type { JinjaFile, JinjaLibrary, JinjaNode, Token } from "./syntax.js";
import { TESTS } from "./tests.js";

const BLOCKS = ["if", "for", "macro", "call", "filter", "with", "block"];
const OTHER_TAGS = ["set", "do", "else", "elif", "break", "continue", ...FILE_TAGS];
const OPERATOR_WORDS = ["and", "or", "else", "if", "is", "in", "not"];

const isWord = (token: Token | undefined, ...words: string[]): boolean =>
  token?.type === "Identifier" && words.includes(token.value);

/** The library reports a block without its end as a `TypeError`, so the blocks are paired here. */
function checkTags(tokens: Token[]): void {
  const open: Token[] = [];
  const unclosed = (token: Token): TemplateSyntaxError =>
    new TemplateSyntaxError(`this ${token.value} is never closed`, `End it with {% end${token.value} %}.`, token);
  for (const [index, token] of tokens.entries()) {
    if (tokens[index - 1]?.type !== "OpenStatement") continue;
    const fail = (problem: string, advice: string) => new TemplateSyntaxError(problem, advice, token);
    const name = token.value;
    let last = index;
    while (!/Equals|CloseStatement/.test(tokens[last]?.type ?? "Equals")) last++;
    if (BLOCKS.includes(name) || (name === "set" && tokens[last]?.type !== "Equals")) open.push(token);
    else if (name === "extends" && open.some(({ value }) => value !== "if"))
      throw fail("extends is not at the top level", "Move it to the start of the file.");
    else if (name.startsWith("end")) {
      const opener = open.pop();
      if (!opener) throw fail(`${name} has nothing to close`, "Remove it, or open its block.");
      if (name !== `end${opener.value}`) throw unclosed(opener);
    } else if (!OTHER_TAGS.includes(name)) {
      throw fail(`there is no tag "${name}"`, `The tags are ${[...BLOCKS, ...OTHER_TAGS].join(", ")} and raw.`);
    } else if (name === "break" || name === "continue") {
      if (open.findLast(({ value }) => value !== "if" && value !== "with")?.value !== "for")
        throw fail(`${name} is not directly in a loop`, "Move it into a for block.");
    }
  }
  const opener = open.pop();
  if (opener) throw unclosed(opener);
}

function checkName(token: Token | undefined, kind: string, known: ReadonlyMap<string, unknown>): void {
  if (token?.type !== "Identifier" || known.has(token.value)) return;
  const names = [...known.keys()].filter((name) => /^\w/.test(name)).sort();
  const advice = `If your code registers it, pass its result in as a value. The ${kind}s are ${names.join(", ")}.`;
  throw new TemplateSyntaxError(`there is no ${kind} "${token.value}"`, advice, token);
}

/** The library's tests take no arguments, so `x is not in y` becomes a filter named "is not in", called with `y`. */
function withTestsAsFilters(tokens: Token[]): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    const before = tokens[index - 1]?.type;
    if (token.type === "Pipe" || (before === "OpenStatement" && token.value === "filter"))
      checkName(tokens[index + 1], "filter", FILTERS);
    if (!isWord(token, "is") || before === "Dot") {
      result.push(token);
      continue;
    }
    const isNegated = isWord(tokens[index + 1], "not");
    index += isNegated ? 2 : 1;
    const name = tokens[index] as Token;
    checkName(name, "test", TESTS);
    result.push({ ...token, type: "Pipe" }, { ...name, value: `is ${isNegated ? "not " : ""}${name.value}` });
    const first = tokens[index + 1];
    if (!first || !/Identifier|Literal|Open\w+Bracket/.test(first.type) || isWord(first, ...OPERATOR_WORDS)) continue;
    let end = index + 2;
    const continues = ({ type, depth }: Token): boolean =>
      depth > first.depth || (depth === first.depth && (/Dot|Bracket/.test(type) || tokens[end - 1]?.type === "Dot"));
    while (end < tokens.length && continues(tokens[end] as Token)) end++;
    result.push({ ...first, type: "OpenParen" }, ...tokens.slice(index + 1, end), { ...first, type: "CloseParen" });
    index = end - 1;
  }
  return result;
}

/** The library has no `with`, so `{% with a = 1 %}` becomes `{% filter with(a = 1) %}`. No real filter has that name. */
function withScopesAsFilters(tokens: Token[]): Token[] {
  let isOpen = false;
  return tokens.flatMap((token, index) => {
    if (isOpen && token.type === "CloseStatement") {
      isOpen = false;
      return [{ ...token, type: "CloseParen" }, token];
    }
    if (tokens[index - 1]?.type !== "OpenStatement" || !isWord(token, "with", "endwith")) return token;
    if (token.value === "endwith") return { ...token, value: "endfilter" };
    isOpen = true;
    const { depth } = token;
    const startsBinding = (at: number): boolean =>
      tokens[at]?.type === "Identifier" && tokens[at + 1]?.type === "Equals";
    for (let at = index; tokens[at + 1] && tokens[at + 1]?.type !== "CloseStatement"; at++) {
      const expectsBinding = at === index || (tokens[at]?.type === "Comma" && tokens[at]?.depth === depth);
      if (expectsBinding && !startsBinding(at + 1))
        throw new TemplateSyntaxError("with takes names and their values", "Write {% with name = value %}.", token);
    }
    return [{ ...token, value: "filter" }, token, { ...token, type: "OpenParen" }];
  });
}

function parseTokens(source: string, tokens: Token[], library: JinjaLibrary): JinjaNode[] {
  // The library's errors have no position: the fault is at the last token that it read.
  let last: Token | undefined;
  const watched = new Proxy(tokens, {
    get(target, key) {
      const value = Reflect.get(target, key);
      if (typeof value === "object") last = value;
      return value;
    },
  });
  try {
    return library.parse(watched as Parameters<JinjaLibrary["parse"]>[0]).body as JinjaNode[];
  } catch (error) {
    const { start = 0, end = 0 } = last ?? {};
    const problem =
      error instanceof RangeError ? "it is nested too deeply" : `${source.slice(start, end)} is unexpected here`;
    throw new TemplateSyntaxError(problem, "Check the tag for a missing value, operator or comma.", { start, end });
  }
}

export function parse(source: string, library: JinjaLibrary): JinjaFile {
  const { tokens, comments } = scan(source);
  const plain = withoutShorthands(tokens);
  checkTags(plain);
  const tags = new FileTags();
  const body = parseTokens(source, tags.hide(withScopesAsFilters(withTestsAsFilters(joinDottedCalls(plain)))), library);
  tags.restore(body);
  splitDottedCalls(body);
  const mayExtend = tokens.some(
    (token, index) => isWord(token, "extends") && tokens[index - 1]?.type === "OpenStatement",
  );
  return { body, tokens, comments, blocks: tags.blocks, references: tags.references, mayExtend };
}
