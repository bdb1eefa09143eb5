import { messageOf } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { convert } from "../../runtime/variables.js";
import { withArguments } from "../../template/arguments.js";
import { HELPERS } from "../../template/helpers/index.js";
import { printExpression } from "../../template/pack/print-expression.js";
import { print } from "../../template/print.js";
import { resolvePath, type Scopes } from "../../template/scope.js";
import type { Expression, PathExpression } from "../../template/tree.js";
import { readField } from "../../template/values.js";
import { pathOutOfScope, tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { declaredType } from "../formats/variable-values.js";
import type { Declared } from "./context.js";
import type { Frame } from "./frame.js";
import { placeOf } from "./linked.js";

/** A command line has only text, so there a list or a mapping is written as JSON. */
function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    // The type check of the variable reports the text that stays.
    return value;
  }
}

/** The build's values, each as the type that this prompt declares for it. */
export function fixedValues(vars: Values, declared: Declared): Map<string, unknown> {
  const entries = Object.entries(vars).filter(([, value]) => value !== undefined);
  return new Map(
    entries.map(([name, value]) => {
      const spec = declared.get(name)?.spec;
      const type = spec && declaredType(spec);
      return [
        name,
        (type === "array" || type === "object" ? fromJson(value) : value === null ? value : convert(value, type)) ??
          value,
      ];
    }),
  );
}

export interface Folded {
  /** The expression, with each scalar that is known put in its place. */
  expression: Expression;
  /** Set if the whole value is known. */
  known?: { value: unknown };
}

function settled(value: unknown, expression: Expression): Folded {
  const isScalar = value === null || ["string", "number", "boolean"].includes(typeof value);
  return { known: { value }, expression: isScalar ? { kind: "literal", value: value as string } : expression };
}

export interface FoldContext {
  fixed: ReadonlyMap<string, unknown>;
  /** Collects the fixed variables that are read. */
  read: Map<string, Place>;
  report: Report;
}

/** A variable has one spelling outside every block, and inside one `@../root` is `@root`. */
function plainlySpelled(path: PathExpression, isVariable: boolean, scopes: Scopes): PathExpression {
  const isFromRoot = path.isData && path.segments[0]?.text === "root";
  if (!isVariable || scopes.length > 0) return isFromRoot && path.up > 0 ? { ...path, up: 0 } : path;
  if (!path.isData && !path.isScoped) return path;
  return { ...path, isData: false, isScoped: false, up: 0, segments: path.segments.slice(isFromRoot ? 1 : 0) };
}

function foldPath(path: PathExpression, scopes: Scopes, tag: Place, context: FoldContext): Folded {
  const target = resolvePath(path, scopes);
  if (!target) {
    const needs = path.isData
      ? "an #each, which gives @index, @key, @first and @last"
      : "an #each or a #with: only those start a scope, and #if does not";
    context.report(pathOutOfScope(placeOf(path, tag), { path: printExpression(path), needs }));
    return { expression: path };
  }
  const expression = plainlySpelled(path, target.kind === "variable", scopes);
  if (target.kind !== "variable" || !context.fixed.has(target.name)) return { expression };
  if (!context.read.has(target.name)) context.read.set(target.name, placeOf(path, tag));
  return settled(target.keys.reduce(readField, context.fixed.get(target.name)), expression);
}

/** Works out as much of an expression as the fixed values allow, with the runtime's own helpers. */
function fold(expression: Expression, scopes: Scopes, tag: Place, context: FoldContext): Folded {
  if (expression.kind === "literal") return { expression, known: expression };
  if (expression.kind === "path") return foldPath(expression, scopes, tag, context);
  const args = expression.args.map((arg) => fold(arg, scopes, tag, context));
  const call = { ...expression, args: args.map((arg) => arg.expression) };
  if (!args.every(({ known }) => known)) return { expression: call };
  const values = args.map(({ known }) => known?.value);
  try {
    return settled(HELPERS[call.helper](...values), call);
  } catch (error) {
    const problem = `This tag always fails: ${messageOf(error)}.`;
    context.report(tagInvalid(placeOf(expression, tag), { problem, advice: "Change its arguments." }));
    return settled(null, call);
  }
}

/** An expression of the tag at `tag`, with the fragment's arguments and the fixed values put in. */
export const resolveExpression = (expression: Expression, tag: Place, frame: Frame, context: FoldContext): Folded =>
  fold(withArguments(expression, frame.scopes, frame.passed), frame.scopes, tag, context);

/** The text of a value that the build knows. `expression` is what gave it. */
export function fixedText(value: unknown, expression: Expression, place: Place, report: Report): string {
  try {
    if (value !== undefined) return print(value);
    const problem = `The values fixed for this build hold no ${printExpression(expression)}.`;
    const advice = "Add it to the value in vars, or give it a fallback with the default helper.";
    report(tagInvalid(place, { problem, advice }));
  } catch (error) {
    const problem = `The value fixed for ${printExpression(expression)} ${messageOf(error)}.`;
    report(tagInvalid(place, { problem, advice: "Give vars only data that JSON can hold." }));
  }
  return "";
}
