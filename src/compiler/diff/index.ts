import type { Agents, Pack, PackTool, WorkflowState } from "../../format/index.js";
import { assertPack, extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { orderedInTool } from "../emit/key-order.js";
import { promptTokens } from "../tokens.js";
import { type Bump, highestBump, namedChanges, otherChanges, type PackChange } from "./change.js";
import { governanceChanges, requirementChanges } from "./declarations.js";
import { keyOrderChanges } from "./key-order.js";
import { promptChanges } from "./prompt.js";
import { schemaChanges } from "./schema.js";
import { loneText } from "./text.js";

export interface PackDiff {
  /** The highest grade among the changes, or "none". */
  bump: Bump;
  changes: PackChange[];
}

/** The version is what the changes are graded for. Hashes and the record of the build only follow from the rest. */
function partsOf(pack: Pack) {
  const { version: _version, compilation: _compilation, metadata: allMetadata, ...content } = pack;
  const { prompts, tools, compositions, workflow, agents, requires, ...fields } = content;
  const { "x-promptpack": _extension, governance, ...metadata } = allMetadata ?? {};
  const {
    format: _format,
    only_for_validators: _onlyForValidators,
    integrity: _hash,
    key_order: _order,
    label: _label,
    prompts: _prompts,
    ...extras
  } = extensionOf(pack) ?? {};
  const rest = {
    ...fields,
    metadata: { ...metadata, "x-promptpack": extras },
    workflow: workflow && { ...workflow, states: undefined },
    agents: agents && { ...agents, members: undefined },
  };
  return {
    prompts,
    tools,
    compositions,
    states: workflow?.states,
    members: agents?.members,
    requires,
    governance,
    rest,
  };
}

/** The model writes a tool's arguments and the caller's code reads them, so they are an output. */
function toolChanges(old: PackTool, next: PackTool, path: string[], name: string): PackChange[] {
  const owner = `the arguments of ${quote(name)}`;
  const [before, after] = [old, next].map(({ parameters }) => parameters ?? { type: "object", properties: {} });
  const changes = schemaChanges(before, after, { direction: "output", owner, path: [...path, "parameters"] });
  const rest = (tool: PackTool): object => (changes.length > 0 ? { ...tool, parameters: undefined } : tool);
  return [
    ...changes,
    ...otherChanges(rest(old), rest(next), path),
    ...keyOrderChanges(orderedInTool(old), orderedInTool(next), path),
  ];
}

const stateChanges = (old: WorkflowState, next: WorkflowState, path: string[]): PackChange[] =>
  otherChanges({ control: "user", ...old }, { control: "user", ...next }, path);

type Agent = Agents["members"][string];

const agentChanges = (old: Agent, next: Agent, path: string[]): PackChange[] => [
  ...governanceChanges(old.governance, next.governance, [...path, "governance"]),
  ...otherChanges({ ...old, governance: undefined }, { ...next, governance: undefined }, path),
];

function withLoneText(change: PackChange, old: Pack, next: Pack): PackChange {
  const [, taskType = "", field] = change.path;
  if (field !== undefined) return change;
  return {
    ...change,
    ...(own(old.prompts, taskType) ? loneText(old, taskType, "old") : loneText(next, taskType, "new")),
  };
}

/**
 * Lists and grades every difference between two packs, from any compiler.
 *
 * @example
 * const { bump, changes } = diffPacks(released, pack);
 * if (bump === "major") console.log(changes.map(({ message }) => message));
 */
export function diffPacks(oldPack: Pack, newPack: Pack): PackDiff {
  const { bump, changes } = gradePacks(oldPack, newPack);
  const withTokens = (change: PackChange): PackChange => {
    const [, taskType = "", field, key] = change.path;
    const count = (pack: Pack): number =>
      own(pack.prompts, taskType)
        ? promptTokens(pack, taskType, field === "model_overrides" ? key : undefined).fixed
        : 0;
    return change.diff === undefined ? change : { ...change, tokens: { old: count(oldPack), new: count(newPack) } };
  };
  return { bump, changes: changes.map(withTokens) };
}

/** The same without counts of tokens, whose tokenizer takes more memory than all the rest. */
export function gradePacks(oldPack: Pack, newPack: Pack): PackDiff {
  assertPack(oldPack, "The old pack");
  assertPack(newPack, "The new pack");
  const [old, next] = [partsOf(oldPack), partsOf(newPack)];
  const changes = [
    ...namedChanges([old.prompts, next.prompts], { noun: "prompt", path: ["prompts"] }, (_old, _next, _path, name) =>
      promptChanges(oldPack, newPack, name),
    ).map((change) => withLoneText(change, oldPack, newPack)),
    ...namedChanges([old.tools, next.tools], { noun: "tool", path: ["tools"] }, toolChanges),
    ...namedChanges([old.compositions, next.compositions], { noun: "composition", path: ["compositions"] }),
    ...namedChanges([old.states, next.states], { noun: "state", path: ["workflow", "states"] }, stateChanges),
    ...namedChanges([old.members, next.members], { noun: "agent", path: ["agents", "members"] }, agentChanges),
    ...requirementChanges(old.requires, next.requires),
    ...governanceChanges(old.governance, next.governance, ["metadata", "governance"]),
    ...otherChanges(old.rest, next.rest, []),
  ];
  return { bump: highestBump(changes), changes };
}
