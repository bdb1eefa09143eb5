import { type Mention, type Outline, type Reading, type Span, TemplateSyntaxError } from "../template.js";
import { CONSTANTS, GLOBALS } from "./methods.js";
import {
  bindingsOf,
  filterParts,
  type JinjaNode,
  loopParts,
  type Parameter,
  parameterName,
  type Token,
} from "./syntax.js";

interface Context {
  /** The template's own names. */
  locals: Set<string>;
  /** The names that an `is defined` vouches for here. */
  guarded: string[];
  need: Reading["need"];
}

const LIST_FILTERS = /^(?:batch|first|groupby|join|last|map|max|min|(?:reject|select)(?:attr)?|sort|sum|unique)$/;
const NUMBER_FILTERS = /^(?:abs|round|is (?:not )?(?:even|odd|divisibleby))$/;

function operandType(filter: string): Reading["type"] {
  if (LIST_FILTERS.test(filter) || filter === "length") return "array";
  return NUMBER_FILTERS.test(filter) ? "number" : /^(?:dictsort|items|tojson)$/.test(filter) ? "object" : "string";
}

/** The names that must be defined if this condition has this outcome. */
function definedIf(node: JinjaNode, outcome: boolean): string[] {
  if (node.type === "UnaryExpression" && node.operator.value === "not") return definedIf(node.argument, !outcome);
  if (node.type === "BinaryExpression" && node.operator.value === (outcome ? "and" : "or"))
    return [...definedIf(node.left, outcome), ...definedIf(node.right, outcome)];
  if (node.type !== "FilterExpression" || node.operand.type !== "Identifier") return [];
  const tests = outcome ? ["is defined", "is not undefined"] : ["is undefined", "is not defined"];
  return tests.includes(filterParts(node.filter)[0]) ? [node.operand.value] : [];
}

const branch = (context: Context, test?: JinjaNode, outcome = true): Context => ({
  locals: new Set(context.locals),
  guarded: [...context.guarded, ...(test ? definedIf(test, outcome) : [])],
  need: "in-branch",
});

class OutlineReader {
  readonly readings: Reading[] = [];
  readonly mentions: Mention[] = [];
  /** Each is needed only in some renders, because a branch may have set it. */
  private readonly maybeSet = new Set<string>();
  /** The syntax tree has no positions, so a name stands at its first token that is no key, filter or keyword argument. */
  private readonly spans = new Map<string, Span>();
  private readonly macros = new Set<string>();

  constructor(tokens: Token[]) {
    for (const [index, { type, value, start, end }] of tokens.entries()) {
      const before = tokens[index - 1];
      const after = tokens[index + 1];
      if (type !== "Identifier" || /Dot|Pipe|OpenStatement/.test(before?.type ?? "") || after?.type === "Equals")
        continue;
      if (before?.value === "macro") this.macros.add(value);
      this.mentions.push({ name: value, start, end });
      if (!this.spans.has(value)) this.spans.set(value, { start, end });
    }
  }

  all(nodes: (JinjaNode | null | undefined)[], context: Context, type?: Reading["type"]): void {
    for (const node of nodes) if (node) this.read(node, context, type);
  }

  private spanOf(name: string): Span {
    return this.spans.get(name) ?? { start: 0, end: 0 };
  }

  private define(target: JinjaNode, context: Context): void {
    if (target.type === "Identifier") context.locals.add(target.value);
    else if (target.type === "TupleLiteral") for (const name of target.value) this.define(name, context);
    else this.read(target, context);
  }

  private macro(parameters: Parameter[], body: JinjaNode[], context: Context): void {
    const inner = branch(context);
    for (const name of ["caller", ...parameters.map(parameterName)]) inner.locals.add(name);
    this.all([...parameters, ...body], inner);
  }

  private callee(node: JinjaNode, context: Context): void {
    if (node.type === "MemberExpression") {
      const isOfDict = node.property.type === "Identifier" && /^(?:get|items|keys|values)$/.test(node.property.value);
      this.read(node.object, context, isOfDict ? "object" : "string");
    } else if (node.type !== "Identifier") this.read(node, context);
    else if (![context.locals, this.macros, GLOBALS].some((names) => names.has(node.value))) {
      const advice = "A template can call range, dict, namespace and its own macros. Pass the result in as a value.";
      throw new TemplateSyntaxError(`there is no function "${node.value}"`, advice, this.spanOf(node.value));
    }
  }

  private read(node: JinjaNode, context: Context, type: Reading["type"] = "string"): void {
    switch (node.type) {
      case "Identifier": {
        const name = node.value;
        if (CONSTANTS.has(name) || context.locals.has(name) || this.macros.has(name)) break;
        const need = context.guarded.includes(name) || this.maybeSet.has(name) ? "never" : context.need;
        this.readings.push({ name, type, need, ...this.spanOf(name) });
        break;
      }
      case "MemberExpression":
        this.read(node.object, context, /Integer|Slice|Unary/.test(node.property.type) ? "array" : "object");
        if (node.computed) this.read(node.property, context);
        break;
      case "CallExpression":
        this.callee(node.callee, context);
        this.all(
          node.args,
          context,
          node.callee.type === "Identifier" && node.callee.value === "range" ? "number" : "string",
        );
        break;
      case "FilterExpression": {
        const [name, args] = filterParts(node.filter);
        const isDefault = name === "default" || name === "d";
        const isGuard = (isDefault || name.endsWith("defined")) && node.operand.type === "Identifier";
        const suggested = name.endsWith("defined") ? "boolean" : isDefault ? type : operandType(name);
        this.read(node.operand, isGuard ? { ...context, need: "never" } : context, suggested);
        this.all(args, isDefault ? branch(context) : context);
        break;
      }
      case "BinaryExpression": {
        const { value } = node.operator;
        const isLogic = value === "and" || value === "or";
        const hasNumber = [node.left, node.right].some((side) => /Integer|Float/.test(side.type));
        const isNumeric = /^(?:-|\/|[<>])/.test(value) || (hasNumber && !/in|~/.test(value));
        const suggested = isLogic ? type : isNumeric ? "number" : "string";
        this.read(node.left, context, suggested);
        this.read(node.right, isLogic ? branch(context, node.left, value === "and") : context, suggested);
        break;
      }
      case "UnaryExpression":
        this.read(node.argument, context, node.operator.value === "not" ? "boolean" : "number");
        break;
      case "Ternary":
        this.read(node.condition, context, "boolean");
        this.read(node.trueExpr, branch(context, node.condition), type);
        this.read(node.falseExpr, branch(context, node.condition, false), type);
        break;
      case "SelectExpression":
        this.read(node.test, context, "boolean");
        this.read(node.lhs, branch(context, node.test), type);
        break;
      case "If": {
        this.read(node.test, context, "boolean");
        const taken = branch(context, node.test);
        const other = branch(context, node.test, false);
        this.all(node.body, taken);
        this.all(node.alternate, other);
        for (const name of [...taken.locals, ...other.locals])
          (taken.locals.has(name) && other.locals.has(name) ? context.locals : this.maybeSet).add(name);
        break;
      }
      case "For": {
        const [subject, test] = loopParts(node);
        this.read(subject, context, "array");
        const inner = branch(context, test);
        this.define(node.loopvar, inner);
        inner.locals.add("loop");
        this.all([test], inner, "boolean");
        this.all(node.body, inner);
        this.all(node.defaultBlock, branch(context));
        break;
      }
      case "Set":
        this.all([node.value, ...node.body], context);
        this.define(node.assignee, context);
        break;
      case "Macro":
        this.macro(node.args, node.body, context);
        break;
      case "CallStatement":
        this.read(node.call, context);
        this.macro(node.callerArgs ?? [], node.body, context);
        break;
      case "FilterStatement": {
        const names = bindingsOf(node.filter)?.map(parameterName) ?? [];
        this.all(filterParts(node.filter)[1], context);
        this.all(node.body, { ...context, locals: new Set([...context.locals, ...names]) });
        break;
      }
      case "ArrayLiteral":
      case "TupleLiteral":
        this.all(node.value, context);
        break;
      case "ObjectLiteral":
        this.all([...node.value].flat(), context);
        break;
      case "SliceExpression":
        this.all([node.start, node.stop, node.step], context, "number");
        break;
      case "KeywordArgumentExpression":
        this.read(node.value, context);
        break;
      case "SpreadExpression":
      case "KeywordSpreadExpression":
        this.read(node.argument, context, node.type === "SpreadExpression" ? "array" : "object");
    }
  }
}

export function outline(body: JinjaNode[], tokens: Token[]): Outline {
  const reader = new OutlineReader(tokens);
  reader.all(body, { locals: new Set(), guarded: [], need: "always" });
  const { readings } = reader;
  const read = new Set(readings.map(({ name }) => name));
  const mentions = reader.mentions.filter(({ name }) => read.has(name));
  const isPlain = body.every(
    (node) => node.type === "StringLiteral" || (node.type === "Identifier" && !CONSTANTS.has(node.value)),
  );
  if (!isPlain) return { readings, mentions };
  let next = 0;
  return {
    readings,
    mentions,
    substitutions: body.map((node) => (node.type === "StringLiteral" ? node.value : (readings[next++] as Reading))),
  };
}
