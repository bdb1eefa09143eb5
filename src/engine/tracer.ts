import { dialects } from "../dialects/index.js";
import type { Pack, PackEntry, PackPrompt, PromptExtension, PromptState } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import type { RegistryOptions } from "../runtime/options.js";
import { extensionOf } from "../runtime/pack.js";
import { Registry } from "../runtime/registry.js";
import { VariableSlots } from "../runtime/slots.js";
import { variableCheck, variablesOf } from "../runtime/variables.js";
import { assembleStretches } from "../sections/assemble.js";
import type { RenderState } from "../template/backends/state.js";
import { inlineFragments } from "../template/pack/fragments.js";
import { parseWithOrigins, spellWithOrigins } from "../template/pack/origins.js";
import { parsePack } from "../template/pack/parse.js";
import { escapeText } from "../template/pack/print.js";
import { mergeStretches, ownText, plainText, type Stretch } from "../template/stretches.js";
import type { TemplateNode } from "../template/tree.js";
import { own, readField, type Values } from "../template/values.js";
import { type HydrateOptions, Hydrator } from "./hydrator.js";
import { type TraceContext, traceMessage } from "./message-stretches.js";
import { ORIGINS_KEY, type PromptOrigins } from "./origins.js";
import { textOf } from "./transcript.js";

export interface Traced {
  prompt: AssembledPrompt;
  /** For each message, its text by origin. */
  spans: Stretch[][];
}

/** The prompt and its origins must come from the same random picks, so the seed is required. */
type TraceOptions = HydrateOptions & { seed: number };

/** Gives a template in stretches. Equal templates can differ in origin, so each known one is handed out once. */
function originFinder(known: Stretch[][] = []): (template: string) => Stretch[] {
  const unused = [...known];
  return (template) => {
    const index = unused.findIndex((stretches) => plainText(stretches) === template);
    return index < 0 ? [ownText(template)] : unused.splice(index, 1).flat();
  };
}

/** Assembles one prompt as a `Hydrator` does, and says where each stretch of its text comes from. */
export class Tracer {
  readonly hydrator: Hydrator;
  private readonly prompt: PackPrompt;
  private readonly extension: PromptExtension | undefined;
  private readonly origins: PromptOrigins | undefined;

  /** Fragments show only in a preview's `marked` pack. Values and sections show in any. */
  constructor(
    private readonly pack: Pack,
    taskType: string,
    private readonly options: Pick<RegistryOptions, "onMissing"> = {},
  ) {
    this.hydrator = new Hydrator(new Registry(pack, { ...options, dialects }), taskType);
    this.prompt = own(pack.prompts, taskType) as PackPrompt;
    this.extension = own(extensionOf(pack)?.prompts, taskType);
    this.origins = own(pack.metadata, ORIGINS_KEY) as PromptOrigins | undefined;
  }

  trace(state: PromptState, options: TraceOptions): Traced {
    const { extension } = this;
    const prompt = this.hydrator.assemble(state, options);
    const key = prompt.override;
    const context = this.contextFor(key, state, options);
    const entries: PackEntry[] = (key && own(extension?.overrides, key)?.messages) ||
      extension?.messages || [{ role: "system" }];
    const traces = entries.map((entry) => ("placeholder" in entry ? undefined : traceMessage(entry, context)));
    const renderState = this.renderState(context.slots, state.vars ?? {});

    const spans: Stretch[][] = [];
    for (const [index, entry] of entries.entries()) {
      if ("placeholder" in entry) {
        const given = readField(context.slots.valuesOf(renderState), entry.placeholder) ?? [];
        const added = (given as AssembledPrompt["messages"]).map((message) => [ownText(textOf(message))]);
        // Messages that went before a final user turn have taken its place.
        const isBefore = entry.before_user && prompt.messages[spans.length - 1] === (given as unknown[])[0];
        spans.splice(isBefore ? -1 : spans.length, 0, ...added);
      } else {
        spans.splice(entry.at ?? spans.length, 0, ...(traces[index]?.(renderState) ?? []));
      }
    }
    return { prompt, spans: spans.map(mergeStretches) };
  }

  private contextFor(key: string | undefined, state: PromptState, options: TraceOptions): TraceContext {
    const { pack, prompt, extension, origins } = this;
    const override = key === undefined ? undefined : own(prompt.model_overrides, key);
    const { system_template_prefix: prefix = "", system_template_suffix: suffix = "" } = override ?? {};
    const system = prefix + (override?.system_template ?? prompt.system_template) + suffix;
    const find = originFinder(key === undefined ? origins?.templates : own(origins?.overrides, key));
    const parse = (template?: string): TemplateNode[] => {
      if (!extension) return parsePack(inlineFragments(template ?? system, pack.fragments), "other");
      const isAssembly = template === undefined && extension.sections && override?.system_template === undefined;
      if (!isAssembly) return parseWithOrigins(find(inlineFragments(template ?? system, pack.fragments)));
      return parseWithOrigins([...find(prefix), ...this.assembly(extension, state, options), ...find(suffix)]);
    };
    return { slots: new VariableSlots(variablesOf(prompt, extension), this.options.onMissing), parse };
  }

  /** The sections' assembly as a template. */
  private assembly(extension: PromptExtension, state: PromptState, options: TraceOptions): Stretch[] {
    const stretches = assembleStretches(extension, state, options, this.origins?.sections);
    return extension.sections_are_templates ? stretches : spellWithOrigins(escapeText(plainText(stretches)), stretches);
  }

  private renderState(slots: VariableSlots, vars: Values): RenderState {
    const state: RenderState = { values: [], vars, frames: [] };
    for (const variable of slots.byName.values()) {
      state.values[variable.slot] = variableCheck(variable, this.options)(state, readField(vars, variable.name));
    }
    return state;
  }
}
