import type { Pack, PromptConfig } from "../../format/index.js";
import type { RegistryOptions } from "../../runtime/options.js";
import type { PromptTypes, UntypedPrompts, WithBound } from "../../runtime/prompt-types.js";
import { Registry } from "../../runtime/registry.js";
import { dialects as builtInDialects } from "../dialects.js";
import { toManifest } from "../formats/manifest.js";
import { compilePrompt, compileSources, type PackOptions } from "./pack-compiler.js";
import { checkedPrompt, type Repository } from "./repository.js";
import { sourcesOf } from "./repository-sources.js";

export interface RepositoryRegistryOptions extends RegistryOptions, PackOptions {}

/** A registry that compiles each prompt when it is first used, and keeps it until `clearCache`. */
export class RepositoryRegistry<P extends PromptTypes<P> = UntypedPrompts> extends Registry<P> {
  private readonly packOptions: PackOptions;
  /** One object, because the registries that `withVars` makes must share it. */
  private readonly cache: { configs: Map<string, PromptConfig>; pack?: Pack } = { configs: new Map() };

  constructor(
    private readonly repository: Repository,
    { dialects, onMissing, strict, schemas, ...packOptions }: RepositoryRegistryOptions = {},
  ) {
    super({ prompts: {} }, { dialects: { ...builtInDialects, ...dialects }, onMissing, strict, schemas });
    this.packOptions = packOptions;
  }

  /** A pack of the whole repository. */
  override get pack(): Pack {
    this.cache.pack ??= compileSources(sourcesOf(this.repository), this.packOptions);
    return this.cache.pack;
  }

  override withVars<Bound extends object>(vars: Bound): RepositoryRegistry<WithBound<P, keyof Bound>> {
    return super.withVars(vars) as RepositoryRegistry<WithBound<P, keyof Bound>>;
  }

  override listTaskTypes(): (keyof P & string)[] {
    return this.repository.listPrompts().toSorted() as (keyof P & string)[];
  }

  /** A copy of a prompt's manifest. */
  loadConfig(taskType: string): PromptConfig {
    const config = this.cache.configs.get(taskType) ?? this.repository.loadPrompt(taskType);
    this.cache.configs.set(taskType, config);
    return structuredClone(config);
  }

  /** Saves a prompt in the repository under this task type, in place of any that has it. */
  registerConfig(taskType: string, config: PromptConfig): void {
    const manifest = toManifest(checkedPrompt({ ...config, spec: { ...config.spec, task_type: taskType } }));
    this.repository.savePrompt(structuredClone(manifest));
    this.cache.configs.set(taskType, manifest);
    this.cache.pack = undefined;
    this.prepared.delete(taskType);
  }

  clearCache(): void {
    this.cache.configs.clear();
    this.cache.pack = undefined;
    this.prepared.clear();
  }

  /** The task types that were loaded or registered. */
  getCachedPrompts(): string[] {
    return [...new Set([...this.prepared.keys(), ...this.cache.configs.keys()])].sort();
  }

  /** The fragments that the compiled prompts hold. */
  getCachedFragments(): string[] {
    const names = [...this.prepared.values()].flatMap(({ extension }) => extension?.fragments ?? []);
    return [...new Set(names)].sort();
  }

  /** @internal */
  protected override packWith(taskType: string): Pack {
    return compilePrompt(sourcesOf(this.repository, taskType), taskType, this.packOptions);
  }
}

/**
 * A registry over sources, with no build step. A fault in them throws a `CompileError` when a prompt is loaded.
 *
 * @example
 * const registry = createRegistry(new FileRepository("."));
 * const { messages } = registry.loadWithVars("triage", { company: "Acme" });
 */
export function createRegistry<P extends PromptTypes<P> = UntypedPrompts>(
  repository: Repository,
  options?: RepositoryRegistryOptions,
): RepositoryRegistry<P> {
  return new RepositoryRegistry<P>(repository, options);
}
