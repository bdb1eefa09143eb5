import { posix } from "node:path";
import type { Fragment, PromptConfig, ToolSpec } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { normalPath } from "../../support/files.js";
import { quote, suggest } from "../../support/wording.js";
import { objectDocument } from "../data/yaml.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import type { PromptSource } from "../formats/entries.js";
import { toManifest } from "../formats/manifest.js";
import { readDocument } from "../formats/read.js";
import type { Sources } from "../project/sources.js";

/** Where the compiler gets its sources. Implement it to keep them anywhere. */
export interface Repository {
  /** The task types. */
  listPrompts(): string[];
  loadPrompt(taskType: string): PromptConfig;
  savePrompt(config: PromptConfig): void;
  /** By name, or at `relativePath` from `baseDir`. Gives undefined if there is none. */
  loadFragment(name: string, relativePath?: string, baseDir?: string): Fragment | undefined;
  /** Without this, a dynamic fragment's variable needs an `enum`. */
  listFragments?(): string[];
  listTools?(): string[];
  loadTool?(name: string): ToolSpec | undefined;
}

export const promptNotFound = (taskType: string, names: string[]): PromptPackError =>
  new PromptPackError("prompt-not-found", `There is no prompt ${quote(taskType)}. ${suggest(taskType, names)}`, {
    prompt: taskType,
  });

/** A manifest from a program, checked as a file's would be. */
export function checkedPrompt(config: PromptConfig): PromptSource {
  const findings: Finding[] = [];
  const name = config.spec?.task_type ?? config.metadata?.name ?? "prompt";
  const document = objectDocument(`prompts/${name}.yaml`, { ...config, kind: config.kind ?? "PromptConfig" });
  const [entry] = readDocument(document, { expected: "prompt" }, (finding) => findings.push(finding));
  throwErrors(findings);
  if (entry?.kind !== "prompt")
    throw new PromptPackError("compile-failed", `The manifest ${quote(name)} is no PromptConfig.`);
  return { ...entry, name };
}

/** A repository whose sources know their files, so that diagnostics can point into them. */
export abstract class SourceRepository implements Repository {
  /** @internal The sources as they are now. */
  abstract sources(): Sources;

  abstract savePrompt(config: PromptConfig): void;

  /** Throws if a file is too broken to say which prompts it holds. */
  listPrompts(): string[] {
    const sources = this.sources();
    throwErrors(sources.findings);
    return [...sources.prompts.keys()].sort();
  }

  loadPrompt(taskType: string): PromptConfig {
    const { prompts, findings } = this.sources();
    const prompt = prompts.get(taskType);
    if (!prompt || prompt.isDamaged) throwErrors(findings);
    if (!prompt) throw promptNotFound(taskType, [...prompts.keys()]);
    return toManifest(prompt);
  }

  loadFragment(name: string, relativePath?: string, baseDir = "."): Fragment | undefined {
    const sources = this.sources();
    const [fragment] = relativePath
      ? [sources.fragmentAt(this.pathOf(normalPath(baseDir, relativePath)))]
      : sources.fragmentsNamed(name, posix.join(this.pathOf(normalPath(baseDir)), "_"));
    throwErrors(sources.findings.filter(({ place }) => !fragment || place?.source.file === fragment.body.source.file));
    return structuredClone(fragment?.spec);
  }

  listFragments(): string[] {
    return this.sources().fragmentNames("_");
  }

  listTools(): string[] {
    return this.sources().toolNames();
  }

  loadTool(name: string): ToolSpec | undefined {
    return structuredClone(this.sources().toolNamed(name)?.spec);
  }

  /** @internal A caller's path as the sources spell it. */
  protected pathOf(path: string): string {
    return path;
  }
}
