import type { Values } from "../../runtime/values.js";
import { entriesOf, field, readable, withPath } from "../data.js";
import { bounded } from "../limits.js";
import { float, tuple } from "../python/repr.js";
import { type Piece, slotPiece } from "../template.js";
import { Composer, type JinjaScope, NO_CONTEXT } from "./composer.js";
import type { FindFile } from "./files.js";
import { applyFilter } from "./filters.js";
import { CONSTANTS, GLOBALS, methodOf } from "./methods.js";
import { COMPARISONS, equals, operate, slice } from "./operators.js";
import { recordOutput } from "./origins.js";
import {
  type Binary,
  bindingsOf,
  type Call,
  type For,
  filterParts,
  type JinjaFile,
  type JinjaNode,
  loopParts,
  type Name,
  type Parameter,
  parameterName,
  pathOf,
  subjectOf,
} from "./syntax.js";
import {
  Absent,
  bind,
  Callable,
  changed,
  dict,
  isDict,
  isOwnValue,
  isTrue,
  item,
  items,
  mutable,
  type Named,
  present,
  text,
} from "./values.js";

interface Request {
  values: Values;
  optional: ReadonlySet<string>;
  find: FindFile;
  pieces?: Piece[];
  slots?: ReadonlySet<string>;
}

/** `loop.changed(value)`, for one run of a loop. */
function changeTest(): Callable {
  let last: unknown[] | undefined;
  return new Callable((values) => {
    const isSame = last !== undefined && equals(last, values);
    last = values;
    return !isSame;
  });
}

function loopState(all: unknown[], index: number, hasChanged: Callable): Named {
  const { length } = all;
  return {
    index: index + 1,
    index0: index,
    revindex: length - index,
    revindex0: length - index - 1,
    first: index === 0,
    last: index === length - 1,
    length,
    depth: 1,
    depth0: 0,
    changed: hasChanged,
    previtem: all[index - 1],
    nextitem: all[index + 1],
    cycle: new Callable((choices) => choices[index % choices.length]),
  };
}

/** What an error calls the value that a node could not use. It is empty if the node reads no single name. */
function blamedPath(node: JinjaNode): string[] {
  const subject = subjectOf(node.type === "For" ? loopParts(node)[0] : node);
  const path = subject ? pathOf(subject) : [];
  return path[0] === "…" ? [] : path;
}

/** One render. The library's interpreter is not used: it prints as JavaScript does, calls functions and has no limits. */
export class Renderer {
  private steps = 0;
  private calls = 0;
  private jump: "Break" | "Continue" | undefined;

  private readonly composer: Composer;

  constructor(private readonly request: Request) {
    this.composer = new Composer(this, request.find);
  }

  render(template: JinjaFile): string {
    return this.composer.render(template, [new Map()]);
  }

  block(nodes: JinjaNode[], scope: JinjaScope): string {
    const { pieces, slots } = this.request;
    let output = "";
    for (const node of nodes) {
      if (node.type === "Identifier" && slots?.has(node.value) && !scope.some((names) => names.has(node.value))) {
        pieces?.push(slotPiece(node.value));
        continue;
      }
      const start = pieces?.length ?? 0;
      const printed = this.print(node, scope);
      if (pieces) recordOutput(pieces, start, node, printed);
      output += printed;
      bounded(output.length);
      if (this.jump) break;
    }
    return output;
  }

  test(node: JinjaNode, scope: JinjaScope): boolean {
    return isTrue(this.evaluate(node, scope));
  }

  nested<T>(work: () => T): T {
    bounded(++this.calls, "nested macro calls");
    const result = work();
    this.calls--;
    return result;
  }

  muted(work: () => void): void {
    const { pieces = [] } = this.request;
    const { length } = pieces;
    work();
    pieces.length = length;
  }

  private print(node: JinjaNode, scope: JinjaScope): string {
    try {
      return text(this.evaluate(node, scope));
    } catch (error) {
      throw withPath(error, blamedPath(node));
    }
  }

  private spend(steps: number): void {
    this.steps = bounded(this.steps + steps, "steps");
  }

  /** A long value costs more, because whatever takes it may go through all of it. */
  private evaluate(node: JinjaNode, scope: JinjaScope): unknown {
    let value: unknown;
    try {
      value = readable(this.compute(node, scope));
    } catch (error) {
      throw withPath(error, blamedPath(node));
    }
    const weight =
      typeof value === "string" ? bounded(value.length) / 64 : Array.isArray(value) ? bounded(value.length) / 16 : 0;
    this.spend(1 + weight);
    return value;
  }

  private compute(node: JinjaNode, scope: JinjaScope): unknown {
    const evaluate = (inner: JinjaNode): unknown => this.evaluate(inner, scope);
    switch (node.type) {
      case "StringLiteral":
      case "IntegerLiteral":
        return node.value;
      case "FloatLiteral":
        return float(node.value);
      case "ArrayLiteral":
        return mutable(node.value.map(evaluate).map(present));
      case "TupleLiteral":
        return tuple(node.value.map(evaluate).map(present));
      case "ObjectLiteral":
        return dict(Array.from(node.value, ([key, value]) => [text(evaluate(key)), present(evaluate(value))]));
      case "Identifier":
        return this.lookUp(node.value, scope);
      case "MemberExpression":
        return this.member(node, scope, false);
      case "CallExpression":
        return this.call(node, scope);
      case "FilterExpression":
        return this.filter(node.filter, evaluate(node.operand), scope);
      case "BinaryExpression":
        return this.binary(node, scope);
      case "UnaryExpression":
        if (node.operator.value === "not") return !isTrue(evaluate(node.argument));
        return operate(node.operator.value, 0, evaluate(node.argument));
      case "Ternary":
        return evaluate(isTrue(evaluate(node.condition)) ? node.trueExpr : node.falseExpr);
      case "SelectExpression":
        return isTrue(evaluate(node.test)) ? evaluate(node.lhs) : new Absent("optional", "the else of an inline if");
      case "If":
        return this.block(isTrue(evaluate(node.test)) ? node.body : node.alternate, scope);
      case "For":
        return this.loop(node, scope);
      case "Block":
      case "Extends":
      case "Import":
      case "Include":
        return this.composer.tag(node, scope);
      case "Break":
      case "Continue":
        this.jump = node.type;
        return "";
      case "Set":
        this.assign(
          node.assignee,
          node.value ? evaluate(node.value) : this.block(node.body, [...scope, new Map()]),
          scope,
        );
        return "";
      case "Macro":
        this.assign(node.name, this.macro(node.args, node.body, scope), scope);
        return "";
      case "CallStatement":
        return this.call(node.call, scope, { caller: this.macro(node.callerArgs ?? [], node.body, scope) });
      case "FilterStatement": {
        const bindings = bindingsOf(node.filter);
        const names = new Map(bindings?.map(({ key, value }) => [key.value, evaluate(value)]));
        const body = this.block(node.body, [...scope, names]);
        return bindings ? body : this.filter(node.filter, body, scope);
      }
      default:
        throw new Error(`it cannot evaluate a ${node.type}`);
    }
  }

  private lookUp(name: string, scope: JinjaScope): unknown {
    const names = CONSTANTS.has(name) ? CONSTANTS : scope.findLast((frame) => frame.has(name));
    const isIsolated = scope[0] === NO_CONTEXT;
    const value = names ? names.get(name) : field(isIsolated ? undefined : this.request.values, name);
    if (value !== undefined) return value;
    if (name === "self") return this.composer.self();
    const isOptional = isIsolated || this.request.optional.has(name);
    return GLOBALS.get(name) ?? new Absent(isOptional ? "optional" : "variable", name, name);
  }

  /** `order.items` is the key of that name, and `order.items()` is the method. */
  private member(node: JinjaNode & { type: "MemberExpression" }, scope: JinjaScope, isCalled: boolean): unknown {
    const { property, computed } = node;
    const holder = present(this.evaluate(node.object, scope));
    if (property.type === "SliceExpression") {
      return slice(
        holder,
        [property.start, property.stop, property.step].map((bound) => bound && this.evaluate(bound, scope)),
      );
    }
    const key = !computed && property.type === "Identifier" ? property.value : this.evaluate(property, scope);
    const method = isCalled ? methodOf(holder, text(key)) : undefined;
    // An imported file may have a macro with the name of a method.
    const isMacro = method && isOwnValue(holder) && item(holder, key) instanceof Callable;
    const value = method && !isMacro ? method : item(holder, key);
    if (value !== undefined) return value;
    const path = pathOf(node);
    return new Absent("key", path.join("."), path[0]);
  }

  private arguments(nodes: JinjaNode[], scope: JinjaScope): [unknown[], Named] {
    let args: unknown[] = [];
    const named = dict([]);
    for (const node of nodes) {
      if (node.type === "KeywordArgumentExpression") named[node.key.value] = this.evaluate(node.value, scope);
      else if (node.type === "SpreadExpression") args = args.concat(items(this.evaluate(node.argument, scope)));
      else if (node.type !== "KeywordSpreadExpression") args.push(this.evaluate(node, scope));
      else Object.assign(named, dict(entriesOf(Object(present(this.evaluate(node.argument, scope))))));
    }
    return [args, named];
  }

  private call({ callee, args: nodes }: Call, scope: JinjaScope, extra?: Named): unknown {
    const target = callee.type === "MemberExpression" ? this.member(callee, scope, true) : this.evaluate(callee, scope);
    if (!(target instanceof Callable)) throw new Error(`${pathOf(callee).join(".")} is no macro or known method`);
    const [args, named] = this.arguments(nodes, scope);
    return target.call(args, Object.assign(named, extra));
  }

  private filter(filter: Name | Call, value: unknown, scope: JinjaScope): unknown {
    const [name, args] = filterParts(filter);
    return applyFilter(name, value, ...this.arguments(args, scope));
  }

  private binary({ operator, left: leftNode, right }: Binary, scope: JinjaScope): unknown {
    let left = this.evaluate(leftNode, scope);
    if (operator.value === "and") return isTrue(left) ? this.evaluate(right, scope) : left;
    if (operator.value === "or") return isTrue(left) ? left : this.evaluate(right, scope);
    const comparison = COMPARISONS.get(operator.value);
    if (!comparison) return operate(operator.value, left, this.evaluate(right, scope));
    // `a < b < c` is a chain, and `(a < b) == c` is not.
    const inner = leftNode.type === "BinaryExpression" ? leftNode : undefined;
    if (inner && COMPARISONS.has(inner.operator.value) && inner.operator.depth === operator.depth) {
      if (!left) return false;
      left = this.evaluate(inner.right, scope);
    }
    return comparison(left, this.evaluate(right, scope));
  }

  private assign(target: JinjaNode, value: unknown, scope: JinjaScope): void {
    if (target.type === "Identifier") scope.at(-1)?.set(target.value, value);
    else if (target.type === "TupleLiteral") {
      const parts = items(value);
      if (parts.length !== target.value.length)
        throw new Error(`it unpacks ${parts.length} items into ${target.value.length} names`);
      for (const [index, name] of target.value.entries()) this.assign(name, parts[index], scope);
    } else {
      const isAttribute = target.type === "MemberExpression" && !target.computed;
      const holder = isAttribute && this.evaluate(target.object, scope);
      if (!isAttribute || !isDict(holder)) throw new Error("it can set only a name or an attribute of a namespace");
      changed(holder)[(target.property as Name).value] = value;
    }
  }

  private loop(node: For, scope: JinjaScope): string {
    const [subject, test] = loopParts(node);
    const scopeOf = (value: unknown, names: [string, unknown][]): JinjaScope => {
      const inner = [...scope, new Map(names)];
      this.spend(1);
      this.assign(node.loopvar, value, inner);
      return inner;
    };
    const all = items(this.evaluate(subject, scope)).filter(
      (value) => !test || isTrue(this.evaluate(test, scopeOf(value, []))),
    );
    if (all.length === 0) return this.block(node.defaultBlock, [...scope, new Map()]);
    const hasChanged = changeTest();
    let output = "";
    for (const [index, value] of all.entries()) {
      output += this.block(node.body, scopeOf(value, [["loop", loopState(all, index, hasChanged)]]));
      bounded(output.length);
      const { jump } = this;
      this.jump = undefined;
      if (jump === "Break") break;
    }
    return output;
  }

  private macro(parameters: Parameter[], body: JinjaNode[], scope: JinjaScope): Callable {
    return new Callable((args, { caller = new Absent("key", "caller"), ...named }) => {
      const given = bind(parameters.map(parameterName), args, named);
      const inner = [...scope, new Map([["caller", caller]])];
      bounded(++this.calls, "nested macro calls");
      for (const [index, parameter] of parameters.entries()) {
        const name = parameterName(parameter);
        let value = given[index];
        if (value === undefined)
          value =
            parameter.type === "Identifier"
              ? new Absent("key", `the argument "${name}"`)
              : this.evaluate(parameter.value, inner);
        inner.at(-1)?.set(name, value);
      }
      const output = this.block(body, inner);
      this.calls--;
      return output;
    });
  }
}
