import { quote } from "../../support/wording.js";
import { argumentRead, type FragmentArguments } from "../../template/arguments.js";
import { fillSelectors, selectorTag } from "../../template/name-pattern.js";
import { print } from "../../template/print.js";
import { pathTo, type Scopes } from "../../template/scope.js";
import type { InclusionNode } from "../../template/source/nodes.js";
import { type Expression, plainPath } from "../../template/tree.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Place } from "../diagnostics/place.js";
import { resolveExpression } from "./fixed.js";
import type { Frame } from "./frame.js";
import type { PromptState } from "./state.js";
import { wholeVariable } from "./uses.js";

/* The parts of linking a fragment's tag that write no output. */

/** The arguments that the fragment sees: those of the fragments around it, and then its own. */
export function passedTo(node: InclusionNode, place: Place, frame: Frame, state: PromptState): FragmentArguments[] {
  if (!node.context && node.args.length === 0) return frame.passed;
  const resolve = (given: Expression): Expression => {
    const { expression } = resolveExpression(given, place, frame, state);
    // The fragment shows what it needs of the value. This use is first, so a diagnostic points at the argument.
    state.uses.record(expression, { type: "boolean", need: "never" }, frame.scopes, place);
    return expression;
  };
  const context = node.context && resolve(node.context);
  const named = new Map(node.args.map(({ name, value }) => [name.text, resolve(value)]));
  return [...frame.passed, { scopes: frame.scopes, named, context }];
}

/** A selector in a fragment's name may be an argument of the fragment that holds the tag. */
export function nameWithArguments(name: string, place: Place, frame: Frame, state: PromptState): string {
  if (frame.passed.length === 0) return name;
  return fillSelectors(name, (selector) => {
    const passed = argumentRead(plainPath([selector]), frame.scopes, frame.passed);
    if (!passed) return undefined;
    if (passed.kind === "literal") return print(passed.value);
    const variable = wholeVariable(passed, frame.scopes);
    if (variable !== undefined) return selectorTag(variable);
    const problem = `The argument ${quote(selector)} selects a fragment, so it must be a literal or a whole variable.`;
    state.report(tagInvalid(place, { problem, advice: "Pass one of those, or choose the fragment with #if." }));
    return undefined;
  });
}

/** The condition under which the selectors have these values. */
export function selectionTest(choice: ReadonlyMap<string, unknown>, scopes: Scopes): Expression {
  const tests = Array.from(choice, ([name, value]): Expression => {
    const variable = pathTo({ kind: "variable", name, keys: [] }, scopes);
    return { kind: "call", helper: "eq", args: [variable, { kind: "literal", value: value as string }] };
  });
  return tests.length === 1 ? (tests[0] as Expression) : { kind: "call", helper: "and", args: tests };
}
