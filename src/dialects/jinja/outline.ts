import { type Mention, type Outline, type Reading, TemplateSyntaxError } from "../template.js";
import { argumentFault } from "./arguments.js";
import type { FindFile } from "./files.js";
import { CONSTANTS, GLOBALS, isMethodName } from "./methods.js";
import { type Context, FileWalker } from "./outline-files.js";
import {
  bindingsOf,
  type Call,
  filterParts,
  type JinjaFile,
  type JinjaNode,
  loopParts,
  type Name,
  type Parameter,
  parameterName,
} from "./syntax.js";

const LIST_FILTERS = /^(?:batch|first|groupby|join|last|map|max|min|(?:reject|select)(?:attr)?|sort|sum|unique)$/;
const NUMBER_FILTERS = /^(?:abs|round|is (?:not )?(?:even|odd|divisibleby))$/;

function operandType(filter: string): Reading["type"] {
  if (LIST_FILTERS.test(filter) || filter === "length") return "array";
  return NUMBER_FILTERS.test(filter) ? "number" : /^(?:dictsort|items|tojson)$/.test(filter) ? "object" : "string";
}

/** The names that must be defined if this condition has this outcome. */
function definedIf(node: JinjaNode, outcome: boolean): string[] {
  if (node.type === "Identifier") return outcome ? [node.value] : [];
  if (node.type === "UnaryExpression" && node.operator.value === "not") return definedIf(node.argument, !outcome);
  if (node.type === "BinaryExpression" && node.operator.value === (outcome ? "and" : "or"))
    return [...definedIf(node.left, outcome), ...definedIf(node.right, outcome)];
  if (node.type !== "FilterExpression" || node.operand.type !== "Identifier") return [];
  const tests = outcome ? ["is defined", "is not undefined"] : ["is undefined", "is not defined"];
  return tests.includes(filterParts(node.filter)[0]) ? [node.operand.value] : [];
}

const branch = (context: Context, test?: JinjaNode, outcome = true): Context => ({
  ...context,
  locals: new Set(context.locals),
  guarded: [...context.guarded, ...(test ? definedIf(test, outcome) : [])],
  need: "in-branch",
});

class OutlineReader {
  readonly readings: Reading[] = [];
  /** Each call of a method that no value has. It may yet be a macro of an imported file. */
  readonly methodCalls: Mention[] = [];
  readonly files: FileWalker;
  /** Each is needed only in some renders, because a branch may have set it. */
  private readonly maybeSet = new Set<string>();

  constructor(find: FindFile) {
    this.files = new FileWalker((nodes, context) => this.all(nodes, context), find);
  }

  all(nodes: (JinjaNode | null | undefined)[], context: Context, type?: Reading["type"]): void {
    for (const node of nodes) if (node) this.read(node, context, type);
  }

  /** A name of which only the truth is asked may be absent. */
  private test(node: JinjaNode, context: Context, type: Reading["type"] = "boolean"): void {
    if (node.type === "BinaryExpression" && /^(?:and|or)$/.test(node.operator.value)) {
      this.test(node.left, context, type);
      this.test(node.right, branch(context, node.left, node.operator.value === "and"), type);
    } else this.read(node, node.type === "Identifier" ? { ...context, need: "never" } : context, type);
  }

  private checkFilter(filter: Name | Call): void {
    const [name, args] = filterParts(filter);
    const fault = argumentFault(name, args);
    if (!fault) return;
    const keywords = args.flatMap((arg) => (arg.type === "KeywordArgumentExpression" ? arg.key.value : []));
    throw new TemplateSyntaxError(fault.problem, fault.advice, this.files.names.spanOfFilter(name, keywords));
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
      if (node.object.type === "Identifier" && node.object.value === "self") return;
      const method = node.property.type === "Identifier" && !node.computed ? node.property.value : undefined;
      if (method !== undefined && !isMethodName(method))
        this.methodCalls.push({ name: method, ...this.files.names.spanOfMethod(method) });
      const isOfDict = /^(?:get|items|keys|values)$/.test(method ?? "");
      this.read(node.object, context, isOfDict ? "object" : "string");
    } else if (node.type !== "Identifier") this.read(node, context);
    else if (node.value === "super" && context.older) this.files.parentBlock(context);
    else if (
      ![context.locals, this.maybeSet, this.files.names.macros, GLOBALS].some((names) => names.has(node.value))
    ) {
      const advice =
        "A template can call range, dict, joiner, namespace and its own macros. Pass the result in as a value.";
      throw new TemplateSyntaxError(
        `there is no function "${node.value}"`,
        advice,
        this.files.names.spanOf(node.value),
      );
    }
  }

  private read(node: JinjaNode, context: Context, type: Reading["type"] = "string"): void {
    switch (node.type) {
      case "Identifier": {
        const name = node.value;
        const { names } = this.files;
        if (CONSTANTS.has(name) || context.locals.has(name) || names.macros.has(name) || context.isIsolated) break;
        const need = context.guarded.includes(name) || this.maybeSet.has(name) ? "never" : context.need;
        this.readings.push({ name, type, need, ...names.spanOf(name) });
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
        this.checkFilter(node.filter);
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
        if (isLogic) this.test(node.left, context, suggested);
        else this.read(node.left, context, suggested);
        this.read(node.right, isLogic ? branch(context, node.left, value === "and") : context, suggested);
        break;
      }
      case "UnaryExpression":
        if (node.operator.value === "not") this.test(node.argument, context);
        else this.read(node.argument, context, "number");
        break;
      case "Ternary":
        this.test(node.condition, context);
        this.read(node.trueExpr, branch(context, node.condition), type);
        this.read(node.falseExpr, branch(context, node.condition, false), type);
        break;
      case "SelectExpression":
        this.test(node.test, context);
        this.read(node.lhs, branch(context, node.test), type);
        break;
      case "If": {
        this.test(node.test, context);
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
        if (test) this.test(test, inner);
        this.all(node.body, inner);
        this.all(node.defaultBlock, branch(context));
        break;
      }
      case "Set":
        this.all([node.value, ...node.body], context);
        this.define(node.assignee, context);
        break;
      case "Block":
      case "Extends":
      case "Import":
      case "Include":
        this.files.tag(node, context);
        break;
      case "Macro":
        this.define(node.name, context);
        this.macro(node.args, node.body, context);
        break;
      case "CallStatement":
        this.read(node.call, context);
        this.macro(node.callerArgs ?? [], node.body, context);
        break;
      case "FilterStatement": {
        this.checkFilter(node.filter);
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

/** The text and names of a template and of what it includes, unless they hold anything else. */
function plainNodes(file: JinjaFile, find: FindFile): JinjaNode[] | undefined {
  const parts: JinjaNode[][] = [];
  for (const node of file.body) {
    const isPlain = node.type === "StringLiteral" || (node.type === "Identifier" && !CONSTANTS.has(node.value));
    const included = node.type === "Include" && node.hasContext ? find(node.file) : undefined;
    const nodes = isPlain ? [node] : included && plainNodes(included, find);
    if (!nodes) return undefined;
    parts.push(nodes);
  }
  return parts.flat();
}

export function outline(template: JinjaFile, find: FindFile): Outline {
  const reader = new OutlineReader(find);
  reader.files.template(template, { locals: new Set(), guarded: [], need: "always" });
  const { readings } = reader;
  const read = new Set(readings.map(({ name }) => name));
  const mentions = reader.files.namesIn(template).mentions.filter(({ name }) => read.has(name));
  let next = 0;
  const substitutions = plainNodes(template, find)?.map((node) =>
    node.type === "StringLiteral" ? node.value : (readings[next++] as Reading),
  );
  const unknownMethods = reader.methodCalls.filter(({ name }) => !reader.files.hasMacro(name));
  return { readings, mentions, substitutions, unknownMethods };
}
