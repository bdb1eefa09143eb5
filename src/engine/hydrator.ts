import { mergedSettings } from "../adapters/settings.js";
import type {
  Generation,
  ModelSettings,
  OutputPolicySpec,
  Pack,
  PackPrompt,
  PromptExtension,
  PromptState,
} from "../format/index.js";
import { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { PromptPackError } from "../runtime/error.js";
import { pickOverride } from "../runtime/models.js";
import { extensionOf } from "../runtime/pack.js";
import { Registry } from "../runtime/registry.js";
import { settingsOf } from "../runtime/settings.js";
import { merge, own } from "../runtime/values.js";
import { type AssemblyOptions, assembleSections, routeOf } from "../sections/assemble.js";
import { checkState, choicesOf, namesRead } from "../sections/state.js";
import { escapeText } from "../template/pack/print.js";
import { readField } from "../template/values.js";
import { type ExportOptions, type LibrettoSource, librettoJson, openLibretto } from "./libretto-file.js";
import { transcript } from "./transcript.js";

/** A registry with any generated types, a parsed pack, or a promptlibretto registry. */
export type PromptSource = Pick<Registry, "pack"> | LibrettoSource;

export interface HydrateOptions extends AssemblyOptions {
  /** Picks a model override. The default is the model that `generation` names. */
  model?: string;
}

export type Settings = Generation & Omit<ModelSettings, keyof Generation>;

function toRegistry(source: PromptSource): Registry {
  if (source instanceof Registry) return source;
  if (source instanceof Promise)
    throw new PromptPackError("pack-invalid", "The source is a promise. Await loadPack first.");
  const isPack = own(source, "prompts") !== undefined && own(source, "template_engine") !== undefined;
  return isPack ? new Registry(source as object) : openLibretto(source);
}

function onlyPrompt(registry: Registry): string {
  const [first, ...others] = registry.listTaskTypes();
  if (first !== undefined && others.length === 0) return first;
  throw new PromptPackError(
    "prompt-not-found",
    `Say which prompt to use, with the option "prompt". ${choicesOf(registry.listTaskTypes())}`,
  );
}

/** Assemblies that are kept ready to render. Random picks and section values can make any number of them. */
const MOST_ASSEMBLIES = 64;

/** Assembles one prompt of any kind from a state, and knows its settings. It calls no model. */
export class Hydrator {
  readonly taskType: string;
  private readonly registry: Registry;
  private readonly pack: Pack;
  private readonly prompt: PackPrompt;
  private readonly extension: PromptExtension | undefined;
  /** A list, because comparing long texts is much quicker than hashing one. */
  private readonly assemblies: { template: string; registry: Registry }[] = [];

  constructor(source: PromptSource, taskType?: string) {
    this.registry = toRegistry(source);
    this.taskType = taskType ?? onlyPrompt(this.registry);
    this.registry.getInfo(this.taskType);
    this.pack = this.registry.pack;
    this.prompt = own(this.pack.prompts, this.taskType) as PackPrompt;
    this.extension = own(extensionOf(this.pack)?.prompts, this.taskType);
  }

  /** `parameters`, then `generation`, then the model's override, then the route. */
  settings(options: HydrateOptions = {}): Settings {
    const { taskType, pack, prompt, extension = {} } = this;
    const routed = routeOf(extension, options.route)?.generation;
    const model = this.modelOf(options);
    const key = model === undefined ? undefined : pickOverride(Object.keys(prompt.model_overrides ?? {}), model);
    const { parameters, generation } = settingsOf({ taskType, pack, prompt, extension }, key);
    return { ...mergedSettings({ parameters, generation: { ...generation, ...routed } }), model };
  }

  /** A route's fields replace the prompt's, lists too. */
  outputPolicy({ route }: HydrateOptions = {}): OutputPolicySpec {
    return { ...this.extension?.output_policy, ...routeOf(this.extension ?? {}, route)?.output_policy };
  }

  /** A route's settings join the prompt's `generation`, so that an adapter sends what the engine would. */
  assemble(state: PromptState = {}, options: HydrateOptions = {}): AssembledPrompt {
    const prompt = this.render(state, options);
    const routed = routeOf(this.extension ?? {}, options.route)?.generation;
    if (!routed) return prompt;
    const generation = Object.freeze({ ...prompt.generation, ...routed });
    return new AssembledPrompt({ ...prompt, generation }, prompt.systemPrompt, prompt.messages);
  }

  private render(state: PromptState, options: HydrateOptions): AssembledPrompt {
    const { registry, extension, taskType } = this;
    const model = this.modelOf(options);
    if (!extension?.sections) {
      checkState(state);
      return registry.loadWithVars(taskType, state.vars ?? {}, model);
    }
    const text = this.sectionText(extension, state, options);
    return this.withSystem(extension.sections_are_templates ? text : escapeText(text)).loadWithVars(
      taskType,
      state.vars ?? {},
      model,
    );
  }

  hydrate(state: PromptState = {}, options: HydrateOptions = {}): string {
    const { extension, prompt } = this;
    const isOnlyText =
      extension?.sections &&
      !extension.sections_are_templates &&
      !extension.messages &&
      !prompt.variables &&
      !prompt.model_overrides;
    return isOnlyText
      ? this.sectionText(extension, state, options)
      : transcript(this.assemble(state, options).messages);
  }

  exportJson(options: ExportOptions = {}): string {
    if (options.state) checkState(options.state, this.extension?.sections);
    return librettoJson(this.registry, this.taskType, this.extension, options);
  }

  private sectionText(extension: PromptExtension, state: PromptState, options: HydrateOptions): string {
    const { bound } = this.registry;
    if (!bound) return assembleSections(extension, state, options);
    checkState(state, extension.sections);
    // The values may be a Map or have getters, which a spread would lose.
    const given = namesRead(extension.sections).map((name): [string, unknown] => [name, readField(state.vars, name)]);
    return assembleSections(extension, { ...state, vars: merge(bound, given) }, options);
  }

  /** The same prompt with another assembly as its system template, so that the one renderer does the rest. */
  private withSystem(template: string): Registry {
    const ready = this.assemblies.find((assembly) => assembly.template === template);
    if (ready) return ready.registry;
    const prompts = { [this.taskType]: { ...this.prompt, system_template: template } };
    const { options, bound } = this.registry;
    const unbound = new Registry({ ...this.pack, prompts }, options);
    const registry = bound ? unbound.withVars(bound) : unbound;
    if (this.assemblies.push({ template, registry }) > MOST_ASSEMBLIES) this.assemblies.shift();
    return registry;
  }

  private modelOf({ route, model }: HydrateOptions): string | undefined {
    const { extension = {} } = this;
    const named = routeOf(extension, route)?.generation?.model ?? extension.generation?.model;
    // promptlibretto writes "default" where no model is chosen.
    return model ?? (named === "default" ? undefined : named);
  }
}
