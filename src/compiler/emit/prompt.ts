import type {
  ModelOverride,
  PackPrompt,
  PackTool,
  PackVariable,
  PromptExtension,
  VariableExtension,
} from "../../format/index.js";
import { compact, extended, sortedRecord, unlessEmpty } from "../../runtime/objects.js";
import { frozenCopy } from "../../runtime/values.js";
import { slug } from "../../support/slug.js";
import { toolKeysOf } from "../formats/inline-tools.js";
import type { LinkedOverride, LinkedPrompt } from "../link/index.js";
import { isSystemTemplate } from "../link/linked.js";
import type { LinkedVariable } from "../link/variables.js";
import type { Library } from "../project/sources.js";
import { readVersion } from "../project/version.js";
import { type Feature, needsOf } from "./features.js";
import { canonicalText, hashOf } from "./hash.js";
import { keyOrderOf, orderedInPrompt, orderedInTool } from "./key-order.js";
import { type EmittedMessages, emitMessages, isLoneTemplate } from "./messages.js";
import { emitOverrideParameters, emitParameters, emitToolPolicy } from "./parameters.js";
import { getDefaultPipelineConfig } from "./pipeline.js";
import { emitEvals, emitMedia, emitTool, emitValidators } from "./settings.js";
import { aroundAssembly } from "./template.js";

/** The names that the public format allows for variables and tools. */
export const PUBLIC_NAME = /^[a-zA-Z_][a-zA-Z0-9_]*$/;

const PIPELINE = frozenCopy(getDefaultPipelineConfig());
const WRITTEN_PIPELINE = new Map([[PIPELINE, canonicalText(PIPELINE)]]);

export interface EmittedPrompt {
  prompt: PackPrompt;
  /** The canonical JSON of `prompt`, which the pack's hash covers too. */
  canonical: string;
  extension: PromptExtension;
  /** The lowest pack format that holds it, apart from its validators. */
  format: number;
  features: Set<Feature>;
}

function emitVariables(linked: LinkedVariable[]): { variables: PackVariable[]; additions: VariableExtension[] } {
  const variables: PackVariable[] = [];
  const additions: VariableExtension[] = [];
  for (const { value } of linked) {
    const { name, type, required, default: fallback, description, example, validation } = value;
    const { inferred, needed, fixed, schema, binding, choices } = value;
    const variable = compact({ name, type, required, default: fallback, description, example, validation });
    const addition = compact({ inferred, needed, fixed, schema, binding, choices });
    if (!PUBLIC_NAME.test(name)) {
      additions.push({ ...variable, ...addition });
      continue;
    }
    variables.push(variable);
    if (unlessEmpty(addition)) additions.push({ name, ...addition });
  }
  return { variables, additions };
}

function emitOverrideText({ declared, entries }: LinkedOverride, system: string, base: string): ModelOverride {
  const { system_template, system_template_prefix, system_template_suffix } = declared?.spec ?? {};
  // The engine puts other assemblies between the two, so here they stay apart.
  const sections = aroundAssembly(entries.find(isSystemTemplate)?.content ?? []);
  if (sections) {
    return {
      system_template_prefix: sections.before || undefined,
      system_template_suffix: sections.after || undefined,
    };
  }
  if (system === base) return {};
  // On a long text, `startsWith` is far slower than comparing a slice.
  const isSuffix =
    system_template_suffix && !system_template && !system_template_prefix && system.slice(0, base.length) === base;
  return isSuffix ? { system_template_suffix: system.slice(base.length) } : { system_template: system };
}

type OverrideAddition = NonNullable<PromptExtension["overrides"]>[string];

function emitOverrides({ overrides: linked, source: { spec } }: LinkedPrompt, base: EmittedMessages) {
  const overrides: [string, ModelOverride][] = [];
  const additions: [string, OverrideAddition][] = [];
  const settings = extended(spec.parameters ?? {}, spec.generation ?? {});
  for (const [key, override] of linked) {
    const { system, messages } = emitMessages(override.entries);
    const { parameters, added } = emitOverrideParameters(override.declared?.spec.parameters, settings);
    overrides.push([key, compact(extended(emitOverrideText(override, system, base.system), { parameters }))]);
    const hasOwnMessages = JSON.stringify(messages) !== JSON.stringify(base.messages);
    if (hasOwnMessages || added)
      additions.push([key, compact({ messages: hasOwnMessages ? messages : undefined, parameters: added })]);
  }
  return { overrides: unlessEmpty(sortedRecord(overrides)), additions: unlessEmpty(sortedRecord(additions)) };
}

/** A runtime that only knows format 1 would send a request without these. */
const hasAddedSettings = ({ parameters, tool_policy, overrides = {} }: PromptExtension): boolean =>
  Boolean(parameters || tool_policy) || Object.values(overrides).some((override) => override.parameters);

export function emitPrompt(linked: LinkedPrompt, library: Library): EmittedPrompt {
  const { name: taskType, spec, metadata } = linked.source;
  const { name = taskType, ...manifest } = metadata;
  const { version, label } = readVersion(spec.version);
  const base = emitMessages(linked.entries);
  const variables = emitVariables(linked.variables);
  const overrides = emitOverrides(linked, base);
  const parameters = emitParameters(spec.parameters);
  const toolPolicy = emitToolPolicy(spec.tool_policy);
  const { evals, extras } = emitEvals(spec.evals);
  const { media, formats } = emitMedia(spec.media);
  const allowed = [...new Set(toolKeysOf(linked.source))];

  const prompt: PackPrompt = compact({
    id: slug(taskType, "prompt", true),
    name,
    description: spec.description,
    version,
    system_template: base.system,
    variables: unlessEmpty(variables.variables),
    tools: unlessEmpty(allowed),
    tool_policy: toolPolicy.policy,
    parameters: parameters.parameters,
    validators: emitValidators(spec.validators),
    evals,
    media,
    tested_models: unlessEmpty(spec.tested_models),
    model_overrides: overrides.overrides,
    pipeline: PIPELINE,
    provider: spec.provider,
    extensions: spec.extensions,
  });
  const extension: PromptExtension = compact({
    label,
    variables: unlessEmpty(variables.additions),
    messages: isLoneTemplate(base) ? undefined : base.messages,
    overrides: overrides.additions,
    parameters: parameters.added,
    tool_policy: toolPolicy.added,
    output_schema: spec.output_schema,
    sections: linked.sections?.sections,
    assembly_order: linked.sections?.assembly_order,
    sections_are_templates: linked.sections?.sections_are_templates,
    routes: unlessEmpty(spec.routes),
    generation: unlessEmpty(spec.generation),
    output_policy: unlessEmpty(spec.output_policy),
    fragments: unlessEmpty([...new Set(Array.from(linked.state.inlined, (fragment) => fragment.name))].sort()),
    metadata: unlessEmpty(spec.metadata),
    manifest: unlessEmpty(manifest),
    media_formats: formats,
    evals: extras,
  });
  const tools: PackTool[] = allowed.flatMap((toolName) => {
    const tool = library.toolNamed(toolName);
    return tool ? emitTool(tool.name, tool.spec) : [];
  });
  const keyOrder = keyOrderOf([...orderedInPrompt(prompt, extension), ...tools.flatMap(orderedInTool)]);
  if (keyOrder) extension.key_order = keyOrder;
  const { format, features } = needsOf(linked);
  const canonical = canonicalText(prompt, WRITTEN_PIPELINE);
  const hash = hashOf({ prompt, tools, extension }, new Map().set(prompt, canonical));
  return {
    format: Math.max(format, hasAddedSettings(extension) || linked.source.toolKeys ? 2 : 1),
    features,
    prompt,
    canonical,
    extension: { hash, ...extension },
  };
}
