import { isHelperName } from "../helpers/index.js";
import { resolvePath, type Scopes } from "../scope.js";
import type { Expression, LiteralExpression, MarkerNode, PathExpression } from "../tree.js";

/*
 * Reads what one tag holds. Each function takes its tokens off the front of the list, and gives undefined for what it
 * cannot read or what means nothing in the tag's scopes.
 */

/** Anything in `[brackets]`, or a name that needs none. */
const SEGMENTS = /\[[^\][]*\]|[\p{L}\p{M}\p{N}_$-]+/gu;
/** A path, once each of its segments is written as `x`. */
const PATH_SHAPE = /^(@?)((?:\.\.\/)*)x(?:\.?x)*$/;
const TOKENS = /"(?:[^"\\]|\\.)*"|(?:\[[^\][]*\]|[^\s()"=])+=?|\S/g;
const LITERAL_START = /^["\d-]|^(?:true|false|null)$/;

function readLiteral(token: string): LiteralExpression | undefined {
  try {
    return LITERAL_START.test(token) ? { kind: "literal", value: JSON.parse(token) } : undefined;
  } catch {
    // A name may start as a number does: `2fa`.
    return undefined;
  }
}

function readPath(spelling: string, scopes: Scopes): PathExpression | undefined {
  const [isPath, at, parents = ""] = PATH_SHAPE.exec(spelling.replace(SEGMENTS, "x")) ?? [];
  if (!isPath) return undefined;
  const names = spelling.match(SEGMENTS) as string[];
  const startsWithThis = !at && names[0] === "this";
  const path: PathExpression = {
    kind: "path",
    isData: at === "@",
    up: parents.length / 3,
    isScoped: !at && (startsWithThis || parents !== ""),
    segments: names.slice(startsWithThis ? 1 : 0).map((name) => ({ text: name.replace(/^\[|\]$/g, "") })),
    spelling,
  };
  return resolvePath(path, scopes) && path;
}

function readOperand(tokens: string[], scopes: Scopes): Expression | undefined {
  const token = tokens.shift() ?? "";
  if (token !== "(") return readLiteral(token) ?? readPath(token, scopes);
  const call = readCall(tokens, scopes);
  return tokens.shift() === ")" ? call : undefined;
}

function readCall(tokens: string[], scopes: Scopes): Expression | undefined {
  const helper = tokens.shift() ?? "";
  if (!isHelperName(helper)) return undefined;
  const args: Expression[] = [];
  while (tokens.length > 0 && tokens[0] !== ")") {
    const arg = readOperand(tokens, scopes);
    if (!arg) return undefined;
    args.push(arg);
  }
  return { kind: "call", helper, args };
}

/** A literal, a path or a helper call. */
export function readExpression(content: string, scopes: Scopes): Expression | undefined {
  const tokens: string[] = content.match(TOKENS) ?? [];
  const expression = (tokens.length > 1 && tokens[0] !== "(" ? readCall : readOperand)(tokens, scopes);
  return tokens.length === 0 ? expression : undefined;
}

export function readMarker(content: string, scopes: Scopes): MarkerNode | undefined {
  if (content === 'cache "above"') return { kind: "cache" };
  const [name, ...tokens] = content.match(TOKENS) ?? [];
  const named = (key: string) => (tokens[0] === key && tokens.shift() ? readOperand(tokens, scopes) : undefined);
  const role = name === "role" ? readOperand(tokens, scopes) : undefined;
  const url = name === "media" ? named("url=") : undefined;
  const contentType = url && named("contentType=");
  if (tokens.length > 0) return undefined;
  return role ? { kind: "role", role } : url && { kind: "media", url, contentType };
}
