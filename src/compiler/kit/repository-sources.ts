import type { Fragment } from "../../format/index.js";
import { memoryFiles } from "../../support/files.js";
import { objectDocument } from "../data/yaml.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Entry, FragmentSource } from "../formats/entries.js";
import { readDocument } from "../formats/read.js";
import { Sources } from "../project/sources.js";
import { entryOf } from "./memory-repository.js";
import { promptNotFound, type Repository, SourceRepository } from "./repository.js";

function readAll(repository: Repository, only: string | undefined, report: (finding: Finding) => void): Entry[] {
  const taskTypes = repository.listPrompts();
  if (only !== undefined && !taskTypes.includes(only)) throw promptNotFound(only, taskTypes);
  const prompts = (only === undefined ? taskTypes : [only]).flatMap((name) => {
    const config = repository.loadPrompt(name);
    // With no folder in its name, the paths of its fragments reach the repository as they were written.
    const document = objectDocument(`${name.replaceAll("/", "-")}.yaml`, {
      ...config,
      kind: config.kind ?? "PromptConfig",
    });
    return readDocument(document, { expected: "prompt" }, report).map((entry) => ({ ...entry, name }));
  });
  const tools = (repository.listTools?.() ?? []).flatMap((name) => {
    const tool = repository.loadTool?.(name);
    return tool ? entryOf("tool", name, tool, report) : [];
  });
  return [...prompts, ...tools];
}

/** The sources of a user's own repository, which gives fragments only when it is asked for them. */
class AskedSources extends Sources {
  private readonly asked = new Map<string, FragmentSource[]>();

  constructor(
    private readonly repository: Repository,
    only: string | undefined,
  ) {
    const findings: Finding[] = [];
    super(memoryFiles(new Map()), {
      include: [],
      entries: readAll(repository, only, (finding) => findings.push(finding)),
    });
    this.findings.push(...findings);
  }

  override fragmentsNamed(name: string): FragmentSource[] {
    return this.ask(name, () => this.repository.loadFragment(name));
  }

  override fragmentNames(): string[] {
    return this.repository.listFragments?.() ?? [];
  }

  override fragmentAt(file: string, name: string): FragmentSource | undefined {
    return this.ask(file, () => this.repository.loadFragment(name, file))[0];
  }

  private ask(name: string, load: () => Fragment | undefined): FragmentSource[] {
    let fragments = this.asked.get(name);
    if (!fragments) {
      const spec = load();
      fragments = spec
        ? (entryOf("fragment", name, spec, (finding) => this.findings.push(finding)) as FragmentSource[])
        : [];
      this.asked.set(name, fragments);
    }
    return fragments;
  }
}

/** `only` spares a repository from loading the prompts that a build does not need. */
export function sourcesOf(repository: Repository, only?: string): Sources {
  const { loadPrompt, loadFragment, listPrompts } = SourceRepository.prototype;
  // A subclass that changes how sources load must be asked through its own methods.
  const isStock =
    repository.loadPrompt === loadPrompt &&
    repository.loadFragment === loadFragment &&
    repository.listPrompts === listPrompts;
  return isStock && repository instanceof SourceRepository ? repository.sources() : new AskedSources(repository, only);
}
