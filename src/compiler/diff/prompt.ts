import { isEnforced } from "../../engine/validators/enforced.js";
import type { Pack, PackPrompt, PackValidator, PromptExtension, Section } from "../../format/index.js";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import { extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { selectorOf } from "../../sections/state.js";
import { quote } from "../../support/wording.js";
import { orderedInPrompt } from "../emit/key-order.js";
import { DEFAULT_PROVIDER } from "../requirements.js";
import { isSame, listChanges, namedChanges, otherChanges, type PackChange, without } from "./change.js";
import { keyOrderChanges } from "./key-order.js";
import { needChanges } from "./needs.js";
import { schemaChanges } from "./schema.js";
import { textChanges } from "./text.js";
import { comparableVariables, variableChanges } from "./variables.js";

/** Without the fields that only repeat a default, which compilers write or leave out as they like. */
function withoutDefaults(prompt: PackPrompt): PackPrompt {
  const validators = prompt.validators?.map(({ enabled, fail_on_violation, ...rest }) => ({
    ...rest,
    ...(enabled === false && { enabled }),
    ...(fail_on_violation === false && { fail_on_violation }),
  }));
  return compact({
    ...prompt,
    validators,
    provider: prompt.provider === DEFAULT_PROVIDER ? undefined : prompt.provider,
  });
}

/** A prompt's fields, split into those that have a grading of their own and the rest. */
function partsOf(pack: Pack, taskType: string) {
  const prompt = withoutDefaults(own(pack.prompts, taskType) as PackPrompt);
  const {
    hash: _hash,
    key_order: _order,
    ...extension
  }: PromptExtension = own(extensionOf(pack)?.prompts, taskType) ?? {};
  const { system_template: _text, variables: _variables, tools, model_overrides, validators, ...fields } = prompt;
  const { variables: _additions, messages: _messages, overrides: _overrides, output_schema, ...more } = extension;
  const { sections, routes, parameters, tool_policy, ...extras } = more;
  // The extension holds the settings that the public format cannot, and a reader sees them as one.
  const settings = compact({
    parameters: unlessEmpty({ ...prompt.parameters, ...parameters }),
    tool_policy: tool_policy ?? prompt.tool_policy,
  });
  const overrides = Object.entries(model_overrides ?? {}).map(([key, override]) => {
    const changes = { ...override.parameters, ...own(extension.overrides, key)?.parameters };
    return [key, { parameters: unlessEmpty(changes) }] as const;
  });
  return {
    prompt,
    extension,
    tools: tools?.filter((name) => !prompt.tool_policy?.blocklist?.includes(name)),
    overrides: Object.fromEntries(overrides),
    validators,
    output: output_schema,
    sections,
    routes,
    fields: { ...fields, ...settings },
    extras,
    ordered: orderedInPrompt(prompt, extension),
  };
}

function outputChanges(old: unknown, next: unknown, path: string[]): PackChange[] {
  if (old && !next) return [{ bump: "major", path, message: "The output schema was removed." }];
  if (next && !old) return [{ bump: "minor", path, message: "An output schema was added." }];
  return schemaChanges(old, next, { direction: "output", owner: "the output", path });
}

/** A validator that rejects an answer is a promise about the output. Its settings mean something only to its host. */
function validatorChanges(old: PackValidator[] = [], next: PackValidator[] = [], path: string[]): PackChange[] {
  const enforced = (validators: PackValidator[]): string[] => validators.filter(isEnforced).map(({ type }) => type);
  const say = (bump: PackChange["bump"], text: string) => (type: string) => ({
    bump,
    path: [...path, type],
    message: `The validator ${quote(type)} ${text}.`,
  });
  const graded = [
    ...without(enforced(old), enforced(next)).map(say("major", "no longer rejects answers")),
    ...without(enforced(next), enforced(old)).map(say("minor", "now rejects answers")),
  ];
  const schemaOf = (validators: PackValidator[]): unknown =>
    validators.find((validator) => validator.type === "json_schema" && isEnforced(validator))?.params?.schema;
  if (schemaOf(old) && schemaOf(next))
    graded.push(...outputChanges(schemaOf(old), schemaOf(next), [...path, "json_schema"]));
  const others = (validators: PackValidator[]): PackValidator[] =>
    validators.filter(({ type }) => !graded.some((change) => change.path[path.length] === type));
  return [...graded, ...otherChanges(others(old), others(next), path)];
}

/** Callers select an item by its name. */
function sectionChanges(old: Section, next: Section, path: string[]): PackChange[] {
  const [before = [], after = []] = [old, next].map(({ items }) => items.flatMap((item) => selectorOf(item) ?? []));
  const named = listChanges(before, after, "item", [...path, "items"]).filter(({ bump }) => bump !== "patch");
  return [...named, ...otherChanges(old, next, path)];
}

const mediaTypesOf = ({ media }: PackPrompt): string[] => (media?.enabled && media.supported_types?.toSorted()) || [];

/** The changes of a prompt that both packs have. */
export function promptChanges(oldPack: Pack, newPack: Pack, taskType: string): PackChange[] {
  const [old, next] = [partsOf(oldPack, taskType), partsOf(newPack, taskType)];
  const isAsWritten = isSame([old.prompt, old.extension], [next.prompt, next.extension]);
  const path = ["prompts", taskType];
  const reordered = keyOrderChanges(old.ordered, next.ordered, path);
  if (isAsWritten && isSame(oldPack.fragments, newPack.fragments)) return reordered;
  const text = textChanges(oldPack, newPack, taskType);
  const edits = (diff = ""): string[] =>
    diff
      .split("\n")
      .slice(2)
      .filter((line) => /^[+-]/.test(line));
  const oldVariables = comparableVariables(oldPack, taskType);
  const changes = [
    ...needChanges(oldPack, newPack, taskType, oldVariables),
    ...variableChanges(oldVariables, comparableVariables(newPack, taskType), [...path, "variables"]),
    ...outputChanges(old.output, next.output, [...path, "output_schema"]),
    ...listChanges(old.tools, next.tools, "allowed tool", [...path, "tools"]),
    ...listChanges(mediaTypesOf(old.prompt), mediaTypesOf(next.prompt), "media type", [...path, "media"]),
    ...validatorChanges(old.validators, next.validators, [...path, "validators"]),
    ...text,
    ...namedChanges(
      [old.overrides, next.overrides],
      { noun: "override", path: [...path, "model_overrides"], removal: "patch" },
      (before, after, at, key) => [
        // An edit of the base shows through every override, and once is enough.
        ...textChanges(oldPack, newPack, taskType, key).filter(
          ({ diff }) => !text[0] || !isSame(edits(diff), edits(text[0].diff)),
        ),
        ...otherChanges(before.parameters, after.parameters, [...at, "parameters"]),
      ],
    ).map((change) => withOverrideText(change, oldPack, newPack, taskType)),
    ...namedChanges([old.sections, next.sections], { noun: "section", path: [...path, "sections"] }, sectionChanges),
    ...namedChanges([old.routes, next.routes], { noun: "route", path: [...path, "routes"] }),
    ...otherChanges(old.fields, next.fields, path),
    ...otherChanges(old.extras, next.extras, path),
    ...reordered,
  ];
  if (changes.length > 0 || isAsWritten) return changes;
  return [...otherChanges(old.prompt, next.prompt, path), ...otherChanges(old.extension, next.extension, path)];
}

/** An override that comes or goes changes what its models read. */
function withOverrideText(change: PackChange, old: Pack, next: Pack, taskType: string): PackChange {
  const [text] = change.path.length === 4 ? textChanges(old, next, taskType, change.path[3]) : [];
  return { ...text, ...change };
}
