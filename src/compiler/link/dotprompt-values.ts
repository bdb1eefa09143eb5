import { isRecord, own } from "../../runtime/values.js";
import { EACH_ITEM, resolvePath, rootedPath, spellRootedPath } from "../../template/scope.js";
import type { CallExpression, Expression } from "../../template/tree.js";
import { dotpromptDiffers } from "../diagnostics/catalogue/dotprompt.js";
import type { Finding } from "../diagnostics/finding.js";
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

/** The JSON Schema of what a rooted path reads, if the prompt declares one. */
function schemaAt([name = "", ...keys]: string[], { declared }: PromptState): unknown {
  const step = (schema: unknown, key: string): unknown =>
    key === EACH_ITEM ? own(schema, "items") : own(own(schema, "properties"), key);
  return keys.reduce(step, declared.get(name)?.spec.schema);
}

function typeAt(path: string[], state: PromptState): unknown {
  const type = path.length === 1 ? state.declared.get(path[0] ?? "")?.spec.type : own(schemaAt(path, state), "type");
  const types = [type].flat().filter((candidate) => candidate !== "null");
  return types.length === 1 ? types[0] : undefined;
}

/** Whether the schema, or else the default, shows an object or a list of objects at this path. */
function holdsObjects(path: string[], state: PromptState): boolean {
  const type = typeAt(path, state);
  if (type !== undefined)
    return type === "object" || (type === "array" && typeAt([...path, EACH_ITEM], state) === "object");
  const step = (value: unknown, key: string): unknown => own(value, key === EACH_ITEM ? "0" : key);
  return path.length > 0 && [path.reduce(step, state.untypedDefaults)].flat().some(isRecord);
}

const resolvesToAll = (value: Expression, { scopes }: Frame): boolean =>
  value.kind === "path" && resolvePath(value, scopes)?.kind === "all-variables";

const objectPrinted = (name: string, place: Place): Finding =>
  dotpromptDiffers(place, {
    problem: `${name} holds an object. dotprompt prints [object Object], and here it is JSON.`,
    advice: "Print it with the json helper, or print its fields.",
  });

/** A variable with no schema and no default shows that it is an object when another tag reads one of its fields. */
export function checkInferredObjects(state: PromptState): void {
  for (const [name, uses] of state.uses.byVariable) {
    if (typeAt([name], state) !== undefined || holdsObjects([name], state)) continue;
    if (!uses.some(({ type, keys }) => type === "object" && keys?.length)) continue;
    for (const { isBare, place } of uses) if (isBare) state.report(objectPrinted(name, place));
  }
}

/** Whether a schema or a default makes sure of a value at this path. */
function isAlwaysGiven(path: string[], state: PromptState): boolean {
  const [name = "", ...keys] = path;
  const spec = state.declared.get(name)?.spec;
  if (keys.length === 0) return !!spec?.required || (spec?.default ?? own(state.untypedDefaults, name)) != null;
  const required = own(schemaAt(path.slice(0, -1), state), "required");
  return keys.at(-1) === EACH_ITEM || [required].flat().includes(keys.at(-1));
}

/** Reports a medium whose address a caller may leave out, unless a block tests for that. */
export function checkMediaUrl(url: Expression, place: Place, frame: Frame, state: PromptState): void {
  const path = rootedPath(url, frame.scopes);
  if (!path || isAlwaysGiven(path, state)) return;
  // The linker knows only which whole variables are tested, so for a field any condition counts.
  const isTested = path.length === 1 ? frame.guarded.includes(path[0] ?? "") : frame.depth > frame.scopes.length;
  if (isTested) return;
  const problem = `${spellRootedPath(path)} is optional. Without it, dotprompt sends a medium with no address, and here none is sent.`;
  state.report(
    dotpromptDiffers(place, { problem, advice: "Put the tag in an {{#if}}, or require it in input.schema." }),
  );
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
  if (holdsObjects(path, state) || resolvesToAll(value, frame))
    state.report(objectPrinted(spellRootedPath(path) || "this", place));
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
