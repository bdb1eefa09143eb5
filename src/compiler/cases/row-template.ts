import { compileText } from "../../template/backends/closures.js";
import type { RenderState } from "../../template/backends/state.js";
import type { SourceNode } from "../../template/source/nodes.js";
import { parseSource } from "../../template/source/parse.js";
import { bareName, type TemplateNode } from "../../template/tree.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";

/** A text of a test that reads its row, such as `Queue: {{queue}}`. */
export interface RowTemplate {
  /** The columns that it reads. */
  names: string[];
  /** Set if it is one tag that names one column, and no more. */
  only?: string;
  /** The columns that are a block's subject, as in `{{#if urgent}}`. */
  subjects: Set<string>;
  /** Takes a value for each of `names`. `faulty` is a name that it needs and cannot print. */
  render(values: unknown[]): { text: string; faulty?: string };
}

class UnfitTag extends Error {}

/** Only values and blocks: a test has no fragments, roles or environments. */
function plainNodes(nodes: SourceNode[], subjects: Set<string>): TemplateNode[] {
  return nodes.flatMap((node): TemplateNode | [] => {
    if (node.kind === "text" || node.kind === "value") return node;
    if (node.kind === "escape") return [];
    if (node.kind !== "block") throw new UnfitTag();
    for (const name of node.branches.flatMap(({ subject }) => bareName(subject) ?? [])) subjects.add(name);
    const branches = node.branches.map((branch) => ({ ...branch, body: plainNodes(branch.body, subjects) }));
    return { ...node, branches, otherwise: node.otherwise && plainNodes(node.otherwise, subjects) };
  });
}

function compile(source: string): RowTemplate {
  const { nodes, faults } = parseSource(source);
  if (faults.length > 0) throw new UnfitTag();
  const subjects = new Set<string>();
  const plain = plainNodes(nodes, subjects).filter((node) => node.kind !== "text" || node.text !== "");
  const names: string[] = [];
  const render = compileText(plain, {
    variable(name) {
      if (!names.includes(name)) names.push(name);
      return { name, slot: names.indexOf(name), needed: true };
    },
    allVariables() {
      throw new UnfitTag();
    },
  });
  const [first] = plain;
  return {
    names,
    subjects,
    only: plain.length === 1 && first?.kind === "value" ? bareName(first.expression) : undefined,
    render(values) {
      const state: RenderState = { values, vars: {}, frames: [] };
      const text = render(state);
      return { text, faulty: state.problems?.keys().next().value };
    },
  };
}

/** Undefined once a faulty tag is reported. */
export function rowTemplate(source: string, place: Place, report: Report): RowTemplate | undefined {
  try {
    return compile(source);
  } catch (error) {
    if (!(error instanceof UnfitTag)) throw error;
    const advice = "With cases, a tag reads a column, as {{queue}} or {{[due date]}} does. Write \\{{ for the text {{.";
    report(fieldInvalid(place, { field: "This text", problem: "has a tag that cannot read a row", advice }));
    return undefined;
  }
}
