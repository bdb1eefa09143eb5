import type { Fragment, PromptConfig, ToolSpec } from "../../format/index.js";
import { memoryFiles, normalPath } from "../../support/files.js";
import { objectDocument } from "../data/yaml.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Entry, EntryKind } from "../formats/entries.js";
import { readDocument } from "../formats/read.js";
import { readLockfile } from "../project/lockfile.js";
import type { FileCache } from "../project/read-file.js";
import { Sources } from "../project/sources.js";
import { checkedPrompt, SourceRepository } from "./repository.js";

export interface MemorySources {
  prompts?: PromptConfig[];
  /** By name. A string is a fragment's content. */
  fragments?: Record<string, Fragment | string>;
  /** By name. */
  tools?: Record<string, ToolSpec>;
  /** The contents of files, by path, read as a folder would be. */
  files?: Record<string, string | Uint8Array>;
}

/** A fragment or a tool from a program, read as a manifest of that name. */
export function entryOf(
  kind: Exclude<EntryKind, "prompt">,
  name: string,
  spec: object,
  report: (finding: Finding) => void,
): Entry[] {
  const manifest = { kind: kind === "tool" ? "Tool" : "Fragment", metadata: { name }, spec };
  return readDocument(objectDocument(`${kind}s/${name}.yaml`, manifest), { expected: kind }, report);
}

/** Sources that a program holds. What is saved wins over a file's prompt, fragment or tool of the same name. */
export class MemoryRepository extends SourceRepository {
  private readonly saved = new Map<string, Entry>();
  private readonly files: Map<string, string | Uint8Array>;
  private readonly cache: FileCache = new Map();

  constructor({ prompts = [], fragments = {}, tools = {}, files = {} }: MemorySources = {}) {
    super();
    this.files = new Map(Object.entries(files).map(([path, content]) => [normalPath(path), content]));
    for (const prompt of prompts) this.savePrompt(prompt);
    for (const [name, fragment] of Object.entries(fragments)) this.saveFragment(name, fragment);
    for (const [name, tool] of Object.entries(tools)) this.saveTool(name, tool);
  }

  /** @internal */
  sources(): Sources {
    const include = this.files.size > 0 ? [{ path: "." }] : [];
    const files = memoryFiles(this.files);
    return new Sources(files, {
      imports: readLockfile(files, false),
      include,
      replacements: [...this.saved.values()],
      cache: this.cache,
    });
  }

  savePrompt(config: PromptConfig): void {
    const prompt = checkedPrompt(config);
    this.saved.set(`prompt:${prompt.name}`, prompt);
  }

  saveFragment(name: string, fragment: Fragment | string): void {
    this.save("fragment", name, typeof fragment === "string" ? { content: fragment } : fragment);
  }

  saveTool(name: string, tool: ToolSpec): void {
    this.save("tool", name, tool);
  }

  private save(kind: "fragment" | "tool", name: string, spec: object): void {
    const findings: Finding[] = [];
    const entries = entryOf(kind, name, spec, (finding) => findings.push(finding));
    throwErrors(findings);
    for (const entry of entries) this.saved.set(`${kind}:${name}`, entry);
  }
}
