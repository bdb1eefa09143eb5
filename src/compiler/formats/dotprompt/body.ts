import type { VariableSpec } from "../../../format/index.js";
import { own } from "../../../runtime/values.js";
import { resolvePath, rootedPath } from "../../../template/scope.js";
import { parseDotprompt } from "../../../template/source/dotprompt.js";
import { expressionsIn, subexpressions, walk } from "../../../template/walk.js";
import { inputUntyped } from "../../diagnostics/catalogue/dotprompt.js";
import { tagInvalid } from "../../diagnostics/catalogue/templates.js";
import type { Report } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import type { Fields } from "./fields.js";

/** Holds a prompt's template against its `input`. Gives a variable for each call of a helper that the app's code defines. */
export function readBody(template: string, body: Place, { input, defaults }: Fields, report: Report): VariableSpec[] {
  const { nodes, codeCalls } = parseDotprompt(template);
  const results = new Map(codeCalls.map(({ variable, source }) => [variable, source]));
  let isUntyped = input === "unknown";
  walk(nodes, (node, scopes) => {
    const [name] = (node.kind === "value" && rootedPath(node.expression, scopes)) || [];
    const isInput = name !== undefined && !name.startsWith("@") && name !== "history" && !results.has(name);
    if (isUntyped && isInput && own(defaults, name) === undefined) {
      report(inputUntyped(body.within(node.range), { name }));
      isUntyped = false;
    }
    for (const expression of input === "unnamed" ? expressionsIn(node).flatMap(subexpressions) : []) {
      if (expression.kind !== "path" || resolvePath(expression, scopes)?.kind !== "all-variables") continue;
      const problem = "This reads the whole input, which is no object. Here a prompt's values always have names.";
      const advice = "Give the value a name in input.schema and in the template.";
      report(tagInvalid(body.within(expression.range ?? node.range), { problem, advice }));
    }
  });
  return Array.from(results, ([name, source]) => ({
    name,
    required: true,
    description: `The result of {{${source}}}`,
  }));
}
