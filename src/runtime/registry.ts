import type { Pack } from "../format/index.js";
import { type Assemble, createAssembler } from "./assembler.js";
import { messageOf, PromptPackError } from "./error.js";
import { pickOverride } from "./models.js";
import type { RegistryOptions } from "./options.js";
import { assertPack, extensionOf } from "./pack.js";
import type {
  ByMembers,
  CheckedVars,
  PromptTypes,
  ReadyTaskType,
  SomeVars,
  TaskTypeOf,
  TypedPrompt,
  UntypedPrompts,
  WithBound,
} from "./prompt-types.js";
import type { PromptRecord } from "./settings.js";
import { entriesGiven, merge, own, type Values } from "./values.js";
import { type Variable, variablesOf } from "./variables.js";

export interface PromptInfo {
  taskType: string;
  version: string;
  description: string;
  fragmentCount: number;
  requiredVars: string[];
  optionalVars: string[];
  toolAllowlist: string[];
  modelOverrides: string[];
}

interface Prepared extends PromptRecord {
  overrideKeys: string[];
  /** By override key, not by model, so that callers' model names cannot grow the map. */
  assemblers: Map<string | undefined, Assemble>;
}

/**
 * The prompts of one pack. Each is prepared when it is first used.
 *
 * @example
 * const registry = new Registry(pack, { strict: true });
 * const { messages } = registry.loadWithVars("triage", { company: "Acme" }, "gpt-4o");
 */
export class Registry<P extends PromptTypes<P> = UntypedPrompts> {
  /** Only a type. */
  declare readonly "~prompts"?: ByMembers<P>;
  /** @internal */
  protected readonly prepared = new Map<string, Prepared>();
  declare private readonly source: Pack;
  /** @internal */
  declare readonly options: RegistryOptions;
  /** @internal */
  declare readonly bound: Values | undefined;

  /** `pack` is parsed JSON from any compiler. */
  constructor(pack: Pack | object, options: RegistryOptions = {}) {
    assertPack(pack);
    this.source = pack;
    this.options = options;
  }

  get pack(): Pack {
    return this.source;
  }

  /** Assembles a prompt from its defaults and bound values. */
  load<TaskType extends ReadyTaskType<P>>(taskType: TaskType): TypedPrompt<P, TaskType> {
    return this.loadWithVars(taskType, {} as P[TaskType]["vars"]);
  }

  /** Assembles a prompt from these values, with the override that `model` picks. */
  loadWithVars<TaskType extends TaskTypeOf<P>>(
    taskType: TaskType,
    vars: P[TaskType]["vars"],
    model?: string,
  ): TypedPrompt<P, TaskType> {
    const prepared = this.prepare(taskType);
    const { overrideKeys, assemblers } = prepared;
    const key = model ? pickOverride(overrideKeys, model) : undefined;
    let assemble = assemblers.get(key);
    try {
      if (!assemble) {
        assemble = createAssembler(prepared, key, this.options);
        assemblers.set(key, assemble);
      }
      return assemble((vars ?? {}) as Values, this.bound) as TypedPrompt<P, TaskType>;
    } catch (cause) {
      if (cause instanceof PromptPackError) throw cause;
      const message = `Prompt "${taskType}" cannot be ${assemble ? "rendered" : "read"}: ${messageOf(cause)}`;
      throw new PromptPackError(assemble ? "render-failed" : "pack-invalid", message, { prompt: taskType, cause });
    }
  }

  /** A registry in which these values are already given. A later value wins over them. */
  withVars<Bound extends object>(vars: CheckedVars<Bound, SomeVars<P>>): Registry<WithBound<P, keyof Bound>> {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, {
      bound: merge(this.bound, entriesGiven(vars ?? {})),
    });
  }

  listTaskTypes(): TaskTypeOf<P>[] {
    return Object.keys(this.pack.prompts).sort() as TaskTypeOf<P>[];
  }

  getInfo(taskType: TaskTypeOf<P>): PromptInfo {
    const { prompt, extension } = this.prepare(taskType);
    const variables = this.variables(taskType);
    return {
      taskType,
      version: prompt.version,
      description: prompt.description ?? "",
      fragmentCount: extension?.fragments?.length ?? 0,
      requiredVars: variables.flatMap(({ name, required }) => (required ? name : [])),
      optionalVars: variables.flatMap(({ name, required }) => (required ? [] : name)),
      toolAllowlist: [...(prompt.tools ?? [])],
      modelOverrides: Object.keys(prompt.model_overrides ?? {}),
    };
  }

  /** The choices of the variable `region`, across all prompts. */
  getAvailableRegions(): string[] {
    const regions = this.listTaskTypes()
      .flatMap((taskType) => this.variables(taskType))
      .flatMap(({ name, validation, choices }) => (name === "region" ? (validation?.enum ?? choices ?? []) : []));
    return [...new Set(regions.map(String))].sort();
  }

  /** @internal The pack that holds a prompt. A registry that compiles on demand builds one here. */
  protected packWith(_taskType: string): Pack {
    return this.source;
  }

  private variables(taskType: string): Variable[] {
    const { prompt, extension } = this.prepare(taskType);
    return variablesOf(prompt, extension).filter((variable) => !variable.fixed);
  }

  private prepare(taskType: string): Prepared {
    let prepared = this.prepared.get(taskType);
    if (prepared) return prepared;
    const pack = this.packWith(taskType);
    const prompt = own(pack.prompts, taskType);
    if (!prompt) {
      const message = `Prompt "${taskType}" is not in the pack, which has: ${this.listTaskTypes().join(", ")}.`;
      throw new PromptPackError("prompt-not-found", message, { prompt: taskType });
    }
    const extension = own(extensionOf(pack)?.prompts, taskType);
    const overrideKeys = Object.keys(prompt.model_overrides ?? {});
    prepared = { taskType, pack, prompt, extension, overrideKeys, assemblers: new Map() };
    this.prepared.set(taskType, prepared);
    return prepared;
  }
}
