import { messageOf } from "../../runtime/error.js";
import { helpers } from "../../runtime/helpers.js";
import { own, type Values } from "../../runtime/values.js";
import { convert } from "../../runtime/variables.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { declaredType } from "../formats/variable-values.js";
import type { Expression } from "../parse/syntax.js";
import type { Declared } from "./context.js";
import { rootPath, type Scope, targetOf } from "./scope.js";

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

/** Works out as much of an expression as the fixed values allow, with the runtime's own helpers. */
export function fold(expression: Expression, scopes: Scope[], place: Place, context: FoldContext): Folded {
  if (expression.kind === "literal") return { expression, known: expression };
  if (expression.kind === "path") {
    const target = targetOf(expression, scopes);
    if (target.kind !== "variable") return { expression };
    const plain = scopes.length === 0 ? rootPath([target.name, ...target.keys], scopes) : expression;
    if (!context.fixed.has(target.name)) return { expression: plain };
    if (!context.read.has(target.name)) context.read.set(target.name, place);
    return settled(
      target.keys.reduce((value, key) => own(value, key), context.fixed.get(target.name)),
      plain,
    );
  }
  const args = expression.args.map((arg) => fold(arg, scopes, place, context));
  const call = { ...expression, args: args.map((arg) => arg.expression) };
  if (!args.every(({ known }) => known)) return { expression: call };
  try {
    return settled(helpers[call.helper]?.(...args.map(({ known }) => known?.value)), call);
  } catch (error) {
    context.report(
      tagInvalid(place, { problem: `This tag always fails: ${messageOf(error)}.`, advice: "Change its arguments." }),
    );
    return settled(null, call);
  }
}
