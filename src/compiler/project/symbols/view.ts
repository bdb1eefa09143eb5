import { fitsNamePattern, fixedFolder, hasSelectors } from "../../../template/name-pattern.js";
import {
  type Entry,
  type FragmentSource,
  fileOf,
  fragmentNameOf,
  type PromptSource,
  stemOf,
  type ToolSource,
} from "../../formats/entries.js";
import { versionOf } from "../fragment-index.js";
import type { Sources } from "../sources.js";
import { fitsRange } from "../version.js";

/** A fragment also answers to its file's name. */
export const namesOfFragment = (fragment: FragmentSource): string[] => [
  fragment.name,
  fragmentNameOf(fileOf(fragment)),
  stemOf(fileOf(fragment)),
];

/**
 * A build's sources, with drafts in place of some files. A draft is what a file holds that was edited since the build,
 * or that was too broken for it. Making a view costs nothing for the other files.
 */
export class ProjectView {
  private readonly drafted: Entry[];

  constructor(
    private readonly sources: Sources,
    private readonly built: ReadonlyMap<string, Entry[]>,
    private readonly drafts: ReadonlyMap<string, Entry[]>,
  ) {
    this.drafted = [...drafts.values()].flat();
  }

  entriesIn(file: string): Entry[] {
    return this.drafts.get(file) ?? this.built.get(file) ?? [];
  }

  entries(): Entry[] {
    return this.current([...this.built.values()].flat(), (_entry): _entry is Entry => true);
  }

  promptNames(): string[] {
    const drafted = this.drafted.flatMap(({ kind, name }) => (kind === "prompt" ? name : []));
    return [...new Set([...this.sources.prompts.keys(), ...this.sources.variants.keys(), ...drafted])];
  }

  /** A prompt, then its variants. */
  forms(name: string): PromptSource[] {
    const built = [this.sources.prompts.get(name) ?? [], this.sources.variants.get(name) ?? []].flat();
    const forms = this.current(built, (entry): entry is PromptSource => entry.kind === "prompt" && entry.name === name);
    return forms.sort((a, b) => Number(a.variant !== undefined) - Number(b.variant !== undefined));
  }

  tools(): ToolSource[] {
    return this.current([...this.sources.tools.values()], (entry) => entry.kind === "tool");
  }

  tool(name: string): ToolSource | undefined {
    const built = [this.sources.toolNamed(name) ?? []].flat();
    return this.current(built, (entry): entry is ToolSource => entry.kind === "tool" && entry.name === name)[0];
  }

  fragmentNames(from: string): string[] {
    const drafted = this.drafted.flatMap(({ kind, name }) => (kind === "fragment" ? name : []));
    return [...new Set([...this.sources.fragmentNames(from), ...drafted])];
  }

  /** The fragments that a name can select in the prompt of the file `from`, whatever values its variables have. */
  fragmentsNamed(pattern: string, from: string, versions?: string): FragmentSource[] {
    const names = hasSelectors(pattern)
      ? this.fragmentNames(from).filter((name) => fitsNamePattern(pattern, name))
      : [pattern];
    return names.flatMap((name) => {
      const isNamed = (entry: Entry): entry is FragmentSource =>
        entry.kind === "fragment" && namesOfFragment(entry).includes(name);
      const built = this.sources.fragmentsNamed(name, from);
      // A draft keeps its file's rank among the versions. A new name comes last.
      const ranked = built.flatMap((fragment) => this.drafts.get(fileOf(fragment))?.filter(isNamed) ?? fragment);
      const fits = (fragment: FragmentSource): boolean => fitsRange(versionOf(fragment), versions);
      return ranked.find(fits) ?? this.drafted.filter(isNamed).find(fits) ?? [];
    });
  }

  fragmentsAt(pattern: string): FragmentSource[] {
    const files = hasSelectors(pattern)
      ? this.sources.filesBelow(fixedFolder(pattern)).filter((file) => fitsNamePattern(pattern, file))
      : [pattern];
    return files.flatMap((file) => {
      const draft = this.drafts.get(file);
      return (draft ? draft.find((entry) => entry.kind === "fragment") : this.sources.fragmentAt(file)) ?? [];
    });
  }

  private current<T extends Entry>(built: T[], isWanted: (entry: Entry) => entry is T): T[] {
    return [...built.filter((entry) => !this.drafts.has(fileOf(entry))), ...this.drafted.filter(isWanted)];
  }
}
