import { own } from "../../runtime/values.js";
import { EACH_ITEM, resolvePath, rootedPath, spellRootedPath } from "../../template/scope.js";
import type { CallExpression, Expression } from "../../template/tree.js";
import { dotpromptDiffers } from "../diagnostics/catalogue/dotprompt.js";
import type { Place } from "../diagnostics/place.js";
import type { Frame } from "./frame.js";
import type { LinkedNode } from "./linked.js";
import type { PromptState } from "./state.js";

/* Where dotprompt prints a value otherwise than we do, the build wraps it in the helpers that give the same text. */

const call = (helper: CallExpression["helper"], value: Expression, text: string): Expression => ({
  kind: "call",
  helper,
  args: [value, { kind: "literal", value: text }],
});

/** The JSON Schema type of what a rooted path reads, if the prompt declares one. */
function typeAt([name = "", ...keys]: string[], { declared }: PromptState): unknown {
  const spec = declared.get(name)?.spec;
  const step = (schema: unknown, key: string): unknown =>
    key === EACH_ITEM ? own(schema, "items") : own(own(schema, "properties"), key);
  const type = keys.length === 0 ? spec?.type : own(keys.reduce(step, spec?.schema), "type");
  const types = [type].flat().filter((candidate) => candidate !== "null");
  return types.length === 1 ? types[0] : undefined;
}

/** There, an absent value prints nothing, and a list prints its items with commas between them. */
export function printedAsDotprompt(value: Expression, place: Place, frame: Frame, state: PromptState): Expression {
  if (value.kind === "call" && value.helper === "json") {
    if (frame.indent && value.args.length > 1) reportIndent(place, state);
    return call("default", value, "undefined");
  }
  if (value.kind === "path" && resolvePath(value, frame.scopes)?.kind === "loop-field") return value;
  const path = rootedPath(value, frame.scopes) ?? [];
  const type = typeAt(path, state);
  if (type === "object") {
    const problem = `${spellRootedPath(path)} is an object. dotprompt prints [object Object], and here it is JSON.`;
    state.report(dotpromptDiffers(place, { problem, advice: "Print it with the json helper, or print its fields." }));
  }
  if (frame.indent && (type === undefined || type === "string")) reportIndent(place, state);
  const joined = type === undefined || type === "array" ? call("join", value, ",") : value;
  const isNeverMissing = path.length === 1 || (path[0] !== undefined && !state.declared.get(path[0])?.spec.required);
  return isNeverMissing ? joined : call("default", joined, "");
}

function reportIndent(place: Place, state: PromptState): void {
  const problem = "This partial is indented. dotprompt also indents the later lines of this value, and here they stay.";
  const advice = "If the value can have several lines, move the indentation from the partial's tag into the partial.";
  state.report(dotpromptDiffers(place, { problem, advice }));
}

/** A role that a value gives, which there is `model` for the assistant. */
export const roleOfValue = (role: Expression, place: Place): LinkedNode => ({
  kind: "block",
  branches: [
    {
      name: "if",
      subject: call("eq", role, "model"),
      parameters: [],
      body: [{ kind: "role", role: { kind: "literal", value: "assistant" }, place }],
    },
  ],
  otherwise: [{ kind: "role", role, place }],
  place,
});
