import type {
  ModelParameters,
  ModelSettings,
  ParametersSpec,
  SettingChanges,
  ToolPolicy,
  ToolPolicySpec,
  ToolSettings,
} from "../../format/index.js";
import { extended, unlessEmpty } from "../../runtime/objects.js";
import { withoutNulls } from "../../runtime/settings.js";
import type { Values } from "../../runtime/values.js";

const PUBLIC_SETTINGS = ["temperature", "max_tokens", "top_p", "top_k", "frequency_penalty", "presence_penalty"];

export interface EmittedParameters<Added> {
  /** What the public format can hold. */
  parameters?: ModelParameters;
  /** The rest, for the extension. */
  added?: Added;
}

function split<Added>(changes: SettingChanges): EmittedParameters<Added> {
  const parameters: Values = {};
  const added: Values = {};
  for (const name in changes) {
    const value = changes[name as keyof SettingChanges];
    // The public format lets `top_k` alone be null.
    const isPublic = PUBLIC_SETTINGS.includes(name) && (value !== null || name === "top_k");
    if (value !== undefined) (isPublic ? parameters : added)[name] = value;
  }
  return { parameters: unlessEmpty(parameters), added: unlessEmpty(added) as Added | undefined };
}

/** An override's options for one provider are laid over the prompt's, and leave those for the others alone. */
function providerOptions(
  { provider_options: options }: ParametersSpec,
  base: ParametersSpec,
): SettingChanges["provider_options"] {
  if (options == null) return options;
  const byProvider = Object.entries({ ...base.provider_options, ...options }).flatMap(([provider, fields]) =>
    fields ? [[provider, { ...base.provider_options?.[provider], ...fields }]] : [],
  );
  return unlessEmpty(Object.fromEntries(byProvider)) ?? null;
}

function changesOf(spec: ParametersSpec, base: ParametersSpec): SettingChanges {
  const stop = spec.stop == null ? spec.stop : (unlessEmpty([spec.stop].flat()) ?? null);
  return extended(spec, { stop, provider_options: providerOptions(spec, base) });
}

export function emitParameters(spec: ParametersSpec = {}): EmittedParameters<ModelSettings> {
  const { parameters, added } = split<SettingChanges>(changesOf(spec, {}));
  return { parameters, added: added && unlessEmpty(withoutNulls(added)) };
}

/** `base` is all that the prompt sets. A null with nothing to remove is left out, so that the pack keeps its format. */
export function emitOverrideParameters(
  spec: ParametersSpec | undefined,
  base: ParametersSpec,
): EmittedParameters<SettingChanges> {
  if (!spec) return {};
  const { parameters, added = {} } = split<SettingChanges>(changesOf(spec, base));
  const changes = Object.entries(added).filter(([name, value]) => value !== null || Reflect.get(base, name) != null);
  return { parameters, added: unlessEmpty(Object.fromEntries(changes)) };
}

const isChoice = (text: unknown): text is ToolPolicy["tool_choice"] =>
  text === "auto" || text === "required" || text === "none";

/** The tool that `tool_choice` names, if it names one. */
export const chosenTool = ({ tool_choice: choice }: ToolPolicySpec = {}): string | undefined =>
  typeof choice === "object" ? choice.name : isChoice(choice) ? undefined : choice;

/** The public format cannot name a tool, so there the model must call any. */
export function emitToolPolicy(spec: ToolPolicySpec = {}): { policy?: ToolPolicy; added?: ToolSettings } {
  const name = chosenTool(spec);
  if (name === undefined) return { policy: unlessEmpty(spec as ToolPolicy) };
  const policy: ToolPolicy = { ...spec, tool_choice: "required" };
  return { policy, added: { ...policy, tool_name: name } };
}
