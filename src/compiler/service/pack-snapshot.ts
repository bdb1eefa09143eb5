import { relative, resolve } from "node:path";
import type { TestCase } from "../../evaluate/tests/types.js";
import { encodingOf } from "../../runtime/decode.js";
import { diskFiles, errorCode, type Files, normalPath, type Overlays, withOverlays } from "../../support/files.js";
import type { CaseOptions } from "../cases/index.js";
import { buildWorkspace, type PackBuild } from "../compile.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { type Entry, type FragmentSource, fileOf } from "../formats/entries.js";
import { toolKeysOf } from "../formats/inline-tools.js";
import type { FormatChoice } from "../project/format-choice.js";
import { homeOf } from "../project/includes.js";
import { readLockfile } from "../project/lockfile.js";
import type { FileCache } from "../project/read-file.js";
import type { SessionBuild } from "../project/session.js";
import { Sources } from "../project/sources.js";
import { ProjectSymbols } from "../project/symbols/index.js";
import { formsOf, needsOf } from "../publish/needs.js";
import { type FileChange, textAfter } from "./changes.js";
import { entriesOf, environmentsOf, inlinedFragments } from "./entries.js";
import { type EntryPreview, previewEntry } from "./preview.js";

/** Text that is newer than a snapshot. */
export interface Unsaved {
  overlays?: Overlays;
  /** The paths that such text may lead to. By default, any. */
  isReachable?(path: string): boolean;
}

interface PreviewOptions extends Unsaved {
  env?: string;
}

export interface EntryTrial {
  preview: EntryPreview;
  /** As `loadTestCases`. Only a prompt that compiles has any. */
  testCases(options: CaseOptions): Promise<TestCase[]>;
}

const limited = (files: Files, { isReachable = () => true }: Unsaved): Files => ({
  kindOf: (path) => (isReachable(path) ? files.kindOf(path) : undefined),
  list: (folder, hidden) => (isReachable(folder) ? files.list(folder, hidden) : []),
  read: files.read,
  pathOnDisk: files.pathOnDisk,
});

/** Remembers what it has read, so that a keystroke costs no trip to the disk. */
function remembered(files: Files): Files {
  const remembering = <Args extends unknown[], T>(read: (...args: Args) => T): ((...args: Args) => T) => {
    const known = new Map<unknown, T>();
    return (...args) => {
      const key = args.length === 1 ? args[0] : args.join("\0");
      return (known.has(key) ? known : known.set(key, read(...args))).get(key) as T;
    };
  };
  return { kindOf: remembering(files.kindOf), read: remembering(files.read), list: remembering(files.list) };
}

/**
 * One pack as one build found it. It answers questions at once, also about text that has changed since. Every path is
 * from the project's root.
 */
export class PackSnapshot {
  readonly root: string;
  private readonly disk: Files;
  private knownEntries: Map<string, Entry> | undefined;
  private knownSymbols: ProjectSymbols | undefined;
  private inlined: Map<Entry, Iterable<FragmentSource>> | undefined;

  constructor(
    private readonly whole: SessionBuild,
    readonly build: PackBuild,
    private readonly cache: FileCache,
  ) {
    this.root = whole.workspace.root;
    this.disk = remembered(withOverlays(diskFiles(this.root), whole.overlays));
  }

  diagnostics(): Diagnostic[] {
    return toDiagnostics([...this.whole.workspace.findings, ...this.build.findings]);
  }

  /** Its prompts, fragments and tools, by an id such as `prompt:triage`, which lasts from build to build. */
  entries(): ReadonlyMap<string, Entry> {
    this.knownEntries ??= entriesOf(this.build.sources, inlinedFragments(this.build));
    return this.knownEntries;
  }

  /** An entry's file, then those of its variants. */
  filesOf(entry: Entry): string[] {
    const forms: Entry[] = entry.kind === "prompt" ? formsOf(entry, this.build.sources) : [entry];
    return [...new Set(forms.map(fileOf))];
  }

  /** The model or pattern of each of an entry's variants, by its file. */
  variantsOf(entry: Entry): Record<string, string> {
    const forms = entry.kind === "prompt" ? formsOf(entry, this.build.sources) : [];
    return Object.fromEntries(forms.flatMap((form) => (form.variant ? [[fileOf(form), form.variant]] : [])));
  }

  /** The fragments and tools that an entry brings in. */
  uses(entry: Entry): Entry[] {
    const { sources, prompts } = this.build;
    if (entry.kind === "tool") return [];
    if (entry.kind === "fragment")
      return needsOf([entry], fileOf(entry), sources).flatMap(({ local }) => local.map(({ fragment }) => fragment));
    this.inlined ??= new Map(prompts.map(({ source, state }) => [source, state.inlined]));
    const tools = toolKeysOf(entry).flatMap((name) => sources.toolNamed(name) ?? []);
    return [...(this.inlined.get(entry) ?? []), ...tools];
  }

  /** The config's environment, then those that a block names. */
  environments(): string[] {
    return [...new Set([this.build.plan.config.env ?? [], environmentsOf(this.build.sources)].flat())];
  }

  /** What the config includes, and the `fragments` folder that is always searched. */
  sourcePaths(): string[] {
    return [...this.includedPaths(), "fragments"];
  }

  /** Whether a file's name, with the config, makes it a source. */
  isSourceFile(file: string): boolean {
    return this.build.sources.isSource(file);
  }

  /** The format that the config or an option names for a file. */
  get formatOf(): FormatChoice {
    return this.build.sources.formatOf;
  }

  /** A pattern counts as the folder that it searches. */
  private includedPaths(): string[] {
    return this.build.sources.included.map((path) => (this.disk.kindOf(path) ? path : homeOf(path)));
  }

  /** A pack of one entry, or of what `file:PATH` holds. Gives undefined for an id that the project lacks. */
  preview(id: string, options: PreviewOptions = {}): EntryPreview | undefined {
    return this.trials(options)(id)?.preview;
  }

  /** As `preview`, with the entry's tests, and for any number of entries. The unsaved text is read once for all. */
  trials({ env, ...unsaved }: PreviewOptions = {}): (id: string) => EntryTrial | undefined {
    const { workspace } = this.whole;
    const { plan } = this.build;
    const sources = this.sourcesWith(unsaved);
    let included: Map<string, Entry> | undefined;
    return (id) => {
      const known = this.entries().get(id);
      const file = known ? fileOf(known) : /^file:(.*)/s.exec(id)?.[1];
      if (file === undefined) return undefined;
      const isOutsideIncludes = known?.kind === "fragment" && !this.build.sources.fragments.all.includes(known);
      included ??= entriesOf(sources, []);
      const entries = isOutsideIncludes ? entriesOf(sources, [sources.fragmentAt(file) ?? []].flat()) : included;
      // An edit may have renamed it.
      const entry = entries.get(id) ?? [...entries.values()].find((other) => fileOf(other) === file);
      const files = [file, ...(unsaved.overlays?.keys() ?? [])];
      const preview = previewEntry({ entry, files, sources, plan, env, createdAt: workspace.createdAt });
      const testCases = async (options: CaseOptions): Promise<TestCase[]> => {
        if (entry?.kind !== "prompt" || !entry.spec.tests) return [];
        const { loadTestCases } = await import("../cases/index.js");
        const builds = [{ pack: preview.pack, plan, prompts: [{ source: entry }] }];
        return loadTestCases({ workspace, builds }, { ...options, files: limited(diskFiles(this.root), unsaved) });
      };
      return { preview, testCases };
    };
  }

  /** What each name means, where it is defined and used, and what can be typed. `overlays` is text newer than the build. */
  symbols(overlays?: Overlays): ProjectSymbols {
    this.knownSymbols ??= new ProjectSymbols({
      sources: this.build.sources,
      textOf: (file) => this.textOf(file),
    });
    return overlays ? this.knownSymbols.with(overlays) : this.knownSymbols;
  }

  /** An absolute path, as a path from the root. */
  fileAt(path: string): string {
    return normalPath(relative(this.root, path));
  }

  /** The pack as it would be after some changes. Nothing is written. */
  after(changes: FileChange[]): PackSnapshot {
    if (!changes.some(({ path }) => this.whole.hasRead(this.fileAt(path)))) return this;
    const overlays = new Map(this.whole.overlays);
    const gone = new Set(changes.flatMap(({ path, movedTo }) => (movedTo ? this.fileAt(path) : [])));
    for (const change of changes) overlays.set(this.fileAt(change.movedTo ?? change.path), textAfter(change));
    const edited = withOverlays(diskFiles(this.root), overlays);
    const files: Files = {
      ...edited,
      kindOf: (path) => (gone.has(path) ? undefined : edited.kindOf(path)),
      list: (folder) => edited.list(folder).filter((file) => !gone.has(file)),
    };
    const cache = new Map(this.cache);
    const whole = { ...this.whole, ...buildWorkspace(this.whole.workspace, { files, cache }), overlays };
    return new PackSnapshot(whole, whole.builds[this.whole.builds.indexOf(this.build)] as PackBuild, cache);
  }

  /** The folder in which a new file of a kind is read as one. */
  folderFor(name: string): string | undefined {
    const included = this.build.plan.include
      ? this.includedPaths()
          .map((path) => normalPath(relative(this.root, resolve(this.root, path))))
          .filter((path) => !path.split("/").includes("node_modules"))
      : [name];
    const folders = included.filter((path) => this.disk.kindOf(path) !== "file");
    return (
      folders.find((path) => path.split("/").at(-1) === name) ??
      folders.map((path) => normalPath(path, name)).find((path) => this.disk.kindOf(path)) ??
      (folders[0] && normalPath(folders[0], name))
    );
  }

  private textOf(file: string): string {
    const unsaved = this.whole.overlays.get(file);
    if (unsaved !== undefined) return unsaved;
    try {
      const bytes = this.disk.read(file);
      return new TextDecoder(encodingOf(bytes)).decode(bytes);
    } catch (error) {
      // The file is gone or closed to us, which the next build reports.
      if (errorCode(error)) return "";
      throw error;
    }
  }

  /** The sources as they read with the unsaved text. Only a file whose bytes changed is parsed again. */
  private sourcesWith(unsaved: Unsaved): Sources {
    const files = limited(withOverlays(this.disk, unsaved.overlays ?? new Map()), unsaved);
    const { plan } = this.build;
    return new Sources(files, {
      ...plan,
      imports: readLockfile(files, plan.config.hub !== undefined),
      cache: this.cache,
    });
  }
}
