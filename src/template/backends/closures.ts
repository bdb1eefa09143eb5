import { entriesOf, print } from "../print.js";
import { type Scopes, scopesInside } from "../scope.js";
import type { BlockNode, Branch, TemplateNode } from "../tree.js";
import { isRecord, isSimple, isTruthy } from "../values.js";
import { checked, compileOperand, type Operand, reportNoText } from "./operand.js";
import { addMissing, type Bindings, type RenderState } from "./state.js";

/* Turns a tree into closures that give its text. No code is generated, so it runs where `eval` is forbidden. */

export type Render = (state: RenderState) => string;

/** Gives undefined if the branch is not taken. */
type RenderBranch = (state: RenderState) => string | undefined;

/** Prints one value, or reports why it cannot. `spelling` is its tag. */
export function compileValue({ evaluate, absences, name }: Operand, { onMissing }: Bindings, spelling = ""): Render {
  return (state) => {
    const value = evaluate(state);
    if (isSimple(value)) return `${value}`;
    if (value === undefined && onMissing !== "empty") {
      for (const absence of absences?.(state) ?? []) {
        if (onMissing === "keep") return spelling;
        addMissing(state, absence.name, absence.hint);
      }
    }
    try {
      return print(value);
    } catch (error) {
      reportNoText(state, name, error);
      return "";
    }
  };
}

function compileLoop({ evaluate, name }: Operand, depth: number, body: Render): RenderBranch {
  const itemName = `${name}[]`;
  return (state) => {
    const value = evaluate(state);
    let entries: [key: unknown, item: unknown][] | undefined;
    try {
      entries = isRecord(value) ? entriesOf(value) : undefined;
    } catch (error) {
      reportNoText(state, name, error);
    }
    const count = (Array.isArray(value) ? value : entries)?.length;
    if (!count) return undefined;
    let text = "";
    for (let index = 0; index < count; index++) {
      const entry = entries?.[index];
      const key = entry ? entry[0] : index;
      const item = checked(entry ? entry[1] : (value as unknown[])[index], state, itemName);
      state.frames[depth] = { item, key, index, first: index === 0, last: index === count - 1 };
      text += body(state);
    }
    return text;
  };
}

function compileBranch({ name }: Branch<unknown>, subject: Operand, depth: number, body: Render): RenderBranch {
  const { evaluate } = subject;
  if (name === "each") return compileLoop(subject, depth, body);
  if (name === "if") return (state) => (isTruthy(evaluate(state)) ? body(state) : undefined);
  if (name === "unless") return (state) => (isTruthy(evaluate(state)) ? undefined : body(state));
  return (state) => {
    const item = evaluate(state);
    if (!isTruthy(item) && item !== 0) return undefined;
    state.frames[depth] = { item };
    return body(state);
  };
}

/** The back ends share what a block means, and differ in what they make of its bodies. */
export function compileBlock<Child>(
  block: BlockNode<Child>,
  scopes: Scopes,
  bindings: Bindings,
  compileBody: (nodes: Child[], scopes: Scopes) => Render,
): Render {
  const branches = block.branches.map((branch) => {
    const subject = compileOperand(branch.subject, scopes, bindings);
    return compileBranch(branch, subject, scopes.length, compileBody(branch.body, scopesInside(branch, scopes)));
  });
  const otherwise = compileBody(block.otherwise ?? [], scopes);
  return (state) => {
    for (let index = 0; index < branches.length; index++) {
      const text = (branches[index] as RenderBranch)(state);
      if (text !== undefined) return text;
    }
    return otherwise(state);
  };
}

/** One tag, and the text between it and the next. */
interface Step {
  render: Render;
  /** Set if the tag prints a plain variable. */
  slot: number | undefined;
  textAfter: string;
}

/** For a tree without markers. One with markers gives more than a text, and needs the spans back end. */
export function compileText(nodes: readonly TemplateNode[], bindings: Bindings, scopes: Scopes = []): Render {
  let textBefore = "";
  const steps: Step[] = [];
  for (const node of nodes) {
    const last = steps.at(-1);
    if (node.kind === "text") {
      if (last) last.textAfter += node.text;
      else textBefore += node.text;
    } else if (node.kind === "value") {
      const operand = compileOperand(node.expression, scopes, bindings);
      steps.push({ render: compileValue(operand, bindings, node.spelling), slot: operand.slot, textAfter: "" });
    } else if (node.kind === "block") {
      const render = compileBlock(node, scopes, bindings, (body, inner) => compileText(body, bindings, inner));
      steps.push({ render, slot: undefined, textAfter: "" });
    } else {
      throw new Error(`{{${node.kind}}} is not valid here`);
    }
  }
  return (state) => {
    let text = textBefore;
    // This loop counts, because an iterator is a measurable part of a render.
    for (let index = 0; index < steps.length; index++) {
      const { render, slot, textAfter } = steps[index] as Step;
      // Most tags print a variable that holds a string, and that needs no call.
      const value = slot === undefined ? undefined : state.values[slot];
      text += (typeof value === "string" ? value : render(state)) + textAfter;
    }
    return text;
  };
}
