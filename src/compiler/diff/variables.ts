import type { Pack, PackPrompt } from "../../format/index.js";
import { extensionOf } from "../../runtime/pack.js";
import { compileTemplate } from "../../runtime/render.js";
import { own } from "../../runtime/values.js";
import { type Variable, type Variables, variablesOf } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { templatesIn } from "../pack-text.js";
import { otherChanges, type PackChange } from "./change.js";
import { schemaChanges } from "./schema.js";

/** With the names that a foreign pack uses without declaring them, which callers must give too. */
export function variablesIn(pack: Pack, taskType: string, prompt: PackPrompt): Map<string, Variable> {
  const declared = variablesOf(prompt, own(extensionOf(pack)?.prompts, taskType));
  const variables: Variables = new Map(declared.map((variable, slot) => [variable.name, { ...variable, slot }]));
  for (const text of templatesIn(pack, taskType))
    if (typeof text === "string") compileTemplate(text, variables, "throw");
  return new Map(Array.from(variables, ([name, { slot: _slot, ...variable }]) => [name, variable]));
}

/** From the least that is asked of a caller to the most. */
const NEEDS = ["optional", "needed where it is printed", "required"];

const needOf = ({ required, needed, default: fallback }: Variable): number =>
  fallback !== undefined ? 0 : required ? 2 : needed ? 1 : 0;

/** A variable that is only ever tested takes any value. */
const typeOf = ({ type, inferred }: Variable): unknown => (inferred && type === "boolean" ? undefined : type);

function changesOf(old: Variable | undefined, next: Variable | undefined, name: string, path: string[]): PackChange[] {
  const say = (bump: PackChange["bump"], text: string): PackChange[] => [
    { bump, path, message: `The variable ${quote(name)} ${text}.` },
  ];
  if (old?.fixed && next?.fixed) return otherChanges(old, next, path);
  if (!next) return say(old?.fixed ? "patch" : "minor", "was removed");
  if (next.fixed) return say(old ? "major" : "patch", "is now fixed at build time, so a caller's value is ignored");
  if (!old || old.fixed) return say(needOf(next) > 0 ? "major" : "minor", `was added, and is ${NEEDS[needOf(next)]}`);

  const options = { direction: "input", owner: `the variable ${quote(name)}`, path } as const;
  const [before, after] = [old, next].map((variable) => ({ type: typeOf(variable), ...variable.validation }));
  const rise = needOf(next) - needOf(old);
  const isNowChecked = old.inferred && !next.inferred && before?.type === after?.type;
  const graded = [
    ...(rise === 0 ? [] : say(rise > 0 ? "major" : "minor", `is now ${NEEDS[needOf(next)]}`)),
    ...(isNowChecked ? say("major", `must now be of type ${next.type}`) : []),
    ...schemaChanges(before, after, options),
    ...schemaChanges(old.schema, next.schema, { ...options, path: [...path, "schema"] }),
  ];
  // Beside a graded change, these fields would only say the same again.
  const explained = { type: 0, required: 0, needed: 0, inferred: 0, validation: 0, schema: 0 };
  const rest = (variable: Variable): object => ({ ...variable, ...(graded.length > 0 && explained) });
  return [...graded, ...otherChanges(rest(old), rest(next), path)];
}

export function variableChanges(old: Map<string, Variable>, next: Map<string, Variable>, path: string[]): PackChange[] {
  const changes = [...new Set([...old.keys(), ...next.keys()])].flatMap((name) =>
    changesOf(old.get(name), next.get(name), name, [...path, name]),
  );
  return changes.length > 0 ? changes : otherChanges([...old.keys()], [...next.keys()], path);
}
