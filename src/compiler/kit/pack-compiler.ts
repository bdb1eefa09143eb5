import { resolve } from "node:path";
import { config as configShape } from "../../format/generated/validate-project.js";
import type { Config, Pack, PackTool, ToolSpec } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { slug } from "../../support/slug.js";
import { writeAtomically } from "../../support/write.js";
import { build } from "../build.js";
import { conform } from "../data/shape.js";
import { objectDocument } from "../data/yaml.js";
import { toolDuplicate } from "../diagnostics/catalogue/references.js";
import { CompileError, toDiagnostics } from "../diagnostics/diagnostic.js";
import { type Finding, firstDefined, isError } from "../diagnostics/finding.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { marshalPack } from "../emit/pack.js";
import { withPlainVars } from "../project/plain-vars.js";
import type { Sources } from "../project/sources.js";
import { buildTime, toRfc3339 } from "../project/timestamp.js";
import { entryOf } from "./memory-repository.js";
import { promptNotFound, type Repository } from "./repository.js";
import { sourcesOf } from "./repository-sources.js";

export type Clock = { now(): Date } | (() => Date);

export interface FileWriter {
  writeFile(path: string, text: string): unknown;
}

export interface PackCompilerDependencies {
  /** The time that packs record. The default is `SOURCE_DATE_EPOCH`, else 1970, so that builds are reproducible. */
  clock?: Clock;
  /** The default writes atomically, and creates folders. */
  writer?: FileWriter;
}

/** A config without its paths, since the repository holds the sources. */
export interface PackOptions extends Omit<Config, "$schema" | "include" | "out" | "types"> {
  /** Tools to add to the repository's own, as a source or as a pack has them. */
  tools?: ((ToolSpec & { name: string }) | PackTool)[];
  /** What the pack records as `compiled_with`. */
  compilerVersion?: string;
  /** Receives the warnings of a build that succeeds. */
  onWarning?(diagnostic: Diagnostic): void;
}

export const timeOf = (clock: Clock): Date => (typeof clock === "function" ? clock() : clock.now());

function asSource(tool: ToolSpec | PackTool): object {
  if (!("parameters" in tool)) return tool;
  const { parameters, ...rest } = tool;
  return { ...rest, input_schema: parameters };
}

/** Builds a pack from sources that are already open, or throws its diagnostics. */
export function compileSources(sources: Sources, options: PackOptions, only?: string, clock?: Clock): Pack {
  const { tools = [], compilerVersion: compiledWith, strict, onWarning, ...settings } = options;
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const document = objectDocument("options", withPlainVars(settings, report));
  const config = { id: "prompts", ...conform<Config>(configShape, document, report)?.value };
  for (const entry of tools.flatMap((tool) => entryOf("tool", tool.name, asSource(tool), report))) {
    const twin = sources.tools.get(entry.name);
    if (twin) report(toolDuplicate(entry.namePlace, entry, firstDefined(twin.namePlace)));
    else if (entry.kind === "tool") sources.tools.set(entry.name, entry);
  }
  const createdAt = clock ? toRfc3339(timeOf(clock)) : buildTime(undefined, report);
  const built = build({
    config,
    placeOf: (field) => document.place.at(field),
    sources,
    only,
    createdAt,
    strict,
    compiledWith,
  });
  const diagnostics = toDiagnostics([...findings, ...built.findings]);
  if (!built.pack || diagnostics.some(isError)) throw new CompileError(diagnostics);
  for (const diagnostic of diagnostics) onWarning?.(diagnostic);
  return built.pack;
}

/** A pack of one prompt, named after it. */
export function compilePrompt(sources: Sources, taskType: string, options: PackOptions, clock?: Clock): Pack {
  const prompt = sources.prompts.get(taskType);
  if (!prompt && !sources.findings.some(isError)) throw promptNotFound(taskType, [...sources.prompts.keys()]);
  const { version, description } = prompt?.spec ?? {};
  const defaults = compact({ id: slug(taskType, "pack"), version, description: description?.slice(0, 5000) });
  return compileSources(sources, { ...defaults, ...compact(options) }, taskType, clock);
}

/** PromptKit's methods take the compiler's version where ours take options. */
const asOptions = (given: PackOptions | string = {}): PackOptions =>
  typeof given === "string" ? { compilerVersion: given } : given;

/**
 * Compiles a repository's sources. A fault in them throws a `CompileError`, which holds the diagnostics.
 *
 * @example
 * const repository = new MemoryRepository({ files: { "prompts/greet.md": "Hello {{name}}." } });
 * const pack = new PackCompiler(repository).compileFromRegistry({ id: "demo" });
 */
export class PackCompiler {
  constructor(
    private readonly repository: Repository,
    private readonly dependencies: PackCompilerDependencies = {},
  ) {
    // PromptKit's compiler takes a registry.
    if (typeof repository?.listPrompts !== "function")
      throw new TypeError("PackCompiler takes a repository, such as the one that createRegistry was given.");
  }

  /** A pack of one prompt and its tools. A string in place of the options is their `compilerVersion`. */
  compile(taskType: string, options?: PackOptions | string): Pack {
    return compilePrompt(sourcesOf(this.repository, taskType), taskType, asOptions(options), this.dependencies.clock);
  }

  /** A pack of every prompt and tool. The id may come first, or among the options. */
  compileFromRegistry(options?: PackOptions): Pack;
  compileFromRegistry(id: string, options?: PackOptions | string): Pack;
  compileFromRegistry(first: string | PackOptions = {}, rest?: PackOptions | string): Pack {
    const options = typeof first === "string" ? { ...asOptions(rest), id: first } : first;
    return compileSources(sourcesOf(this.repository), options, undefined, this.dependencies.clock);
  }

  async compileToFile(taskType: string, outputPath: string, options?: PackOptions | string): Promise<Pack> {
    const pack = this.compile(taskType, options);
    await this.writePack(pack, outputPath);
    return pack;
  }

  marshalPack(pack: Pack): string {
    return marshalPack(pack);
  }

  async writePack(pack: Pack, outputPath: string): Promise<void> {
    const { writer } = this.dependencies;
    if (writer) await writer.writeFile(outputPath, marshalPack(pack));
    else writeAtomically(resolve(outputPath), marshalPack(pack));
  }
}
