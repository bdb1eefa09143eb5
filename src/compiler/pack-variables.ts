import type { Pack } from "../format/index.js";
import { extensionOf } from "../runtime/pack.js";
import { own } from "../runtime/values.js";
import { type Variable, variablesOf } from "../runtime/variables.js";
import { resolvePath } from "../template/scope.js";
import { expressionsIn, pathsIn, walk } from "../template/walk.js";
import { treesIn } from "./pack-text.js";

/** A prompt's variables, with the names that another compiler's pack uses without declaring them. */
export function variablesIn(pack: Pack, taskType: string): Map<string, Variable> {
  const prompt = own(pack.prompts, taskType);
  const declared = prompt ? variablesOf(prompt, own(extensionOf(pack)?.prompts, taskType)) : [];
  const variables = new Map(declared.map((variable) => [variable.name, variable]));
  walk(treesIn(pack, taskType).flat(), (node, scopes) => {
    for (const path of expressionsIn(node).flatMap(pathsIn)) {
      const target = resolvePath(path, scopes);
      if (target?.kind === "variable" && !variables.has(target.name))
        variables.set(target.name, { name: target.name, needed: true });
    }
  });
  return variables;
}
