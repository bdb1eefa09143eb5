import { EventEmitter } from "node:events";
import { relative, resolve } from "node:path";
import type { Preview } from "../../client/api.js";
import { buildPrompt } from "../../compiler/build.js";
import { withLevels } from "../../compiler/check/levels.js";
import { checkTools } from "../../compiler/check/tools.js";
import type { PackBuild } from "../../compiler/compile.js";
import { CompileError, toDiagnostics } from "../../compiler/diagnostics/diagnostic.js";
import { type Finding, isError } from "../../compiler/diagnostics/finding.js";
import { emitPack } from "../../compiler/emit/pack.js";
import type { Entry } from "../../compiler/formats/entries.js";
import { markedPack } from "../../compiler/origins.js";
import { diskFiles, type Files, normalPath } from "../../compiler/project/files.js";
import { readLockfile } from "../../compiler/project/lockfile.js";
import { Session, type SessionBuild } from "../../compiler/project/session.js";
import { Sources } from "../../compiler/project/sources.js";
import type { CompileOptions } from "../../compiler/project/workspace.js";
import { type Watcher, watchSession } from "../../compiler/watch/loop.js";
import { notFound } from "../../hub/errors.js";
import { asPrompt } from "../../hub/jobs/bundle.js";
import type { Item, Subject } from "../api.js";
import { entriesOf, inlinedFragments, itemsOf } from "./items.js";
import { SourceFiles } from "./source-files.js";

/** Remembers what it has read, so that a keystroke costs no trip to the disk. */
function snapshotOf(files: Files): Files {
  const remembering = <T>(read: (path: string) => T): ((path: string) => T) => {
    const known = new Map<string, T>();
    return (path) => (known.has(path) ? known : known.set(path, read(path))).get(path) as T;
  };
  return { kindOf: remembering(files.kindOf), read: remembering(files.read), list: remembering(files.list) };
}

/** One build of the project as it is on disk. */
export class ProjectState {
  readonly root: string;
  readonly files: SourceFiles;
  private readonly inputs: string[];
  private readonly disk: Files;
  private cachedItems: Item[] | undefined;

  constructor(
    readonly whole: SessionBuild,
    readonly build: PackBuild,
    private readonly session: Session,
  ) {
    this.root = whole.workspace.root;
    this.inputs = whole.inputs().files;
    this.files = new SourceFiles(this.root, build.plan, new Set(this.inputs));
    this.disk = snapshotOf(diskFiles(this.root));
  }

  /** With paths from the project's root, as the page knows them. */
  diagnostics() {
    return toDiagnostics([...this.whole.workspace.findings, ...this.build.findings]);
  }

  items(): Item[] {
    if (this.cachedItems) return this.cachedItems;
    const diagnostics = this.diagnostics();
    const faulty = [...new Set(diagnostics.flatMap(({ file }) => file ?? []))];
    this.cachedItems = itemsOf(
      this.build,
      faulty.filter((file) => this.files.isSource(file)),
      diagnostics,
    );
    return this.cachedItems;
  }

  entry(id: string): Entry | undefined {
    return entriesOf(this.build.sources, inlinedFragments(this.build)).get(id);
  }

  private sourcesWith(edits: Record<string, string>): Sources {
    const { disk } = this;
    const edited = new Map(Object.entries(edits).map(([path, text]) => [path, Buffer.from(text)]));
    const isOpen = (path: string): boolean => this.files.isReachable(path);
    const files: Files = {
      kindOf: (path) => (isOpen(path) ? disk.kindOf(path) : undefined),
      list: (folder) => (isOpen(folder) ? disk.list(folder) : []),
      read: (file) => edited.get(file) ?? disk.read(file),
    };
    const { plan } = this.build;
    return new Sources(files, {
      ...plan,
      imports: readLockfile(files, plan.config.hub !== undefined),
      cache: this.session.cache,
    });
  }

  /** Builds one prompt or fragment with unsaved edits. A fault elsewhere in the project does not hold it up. */
  preview({ id, edits = {}, env }: Subject): Preview & { name?: string } {
    const known = this.entry(id);
    const file = known?.namePlace.source.file ?? (id.startsWith("file:") ? id.slice("file:".length) : undefined);
    if (file === undefined) throw notFound("This item is no longer in the project.");
    const sources = this.sourcesWith(edits);
    const entries = entriesOf(
      sources,
      known?.kind === "fragment" && !this.build.sources.fragments.all.includes(known)
        ? [sources.fragmentAt(file) ?? []].flat()
        : [],
    );
    // An edit may have renamed it.
    const entry = entries.get(id) ?? [...entries.values()].find((other) => other.namePlace.source.file === file);
    const { plan } = this.build;
    const config = { ...plan.config, env: env || plan.config.env };
    const variants = entry?.kind === "prompt" ? (sources.variants.get(entry.name) ?? []) : [];
    const built = entry && entry.kind !== "tool" ? buildPrompt(asPrompt(entry), variants, sources, config) : undefined;
    const { linked, emitted } = built?.result ?? {};

    const tools =
      entry?.kind === "tool"
        ? [entry]
        : (linked?.source.spec.allowed_tools ?? []).flatMap((name) => sources.toolNamed(name) ?? []);
    const own = new Set([
      file,
      ...Object.keys(edits),
      ...[...variants, ...tools, ...(linked?.state.inlined ?? [])].map(({ namePlace }) => namePlace.source.file),
    ]);
    const found: Finding[] = [
      ...sources.findings.filter(({ place }) => own.has(place?.source.file ?? "")),
      ...(built?.findings ?? []),
    ];
    checkTools({ ...plan, sources, prompts: [], tools }, (finding) => found.push(finding));
    const findings = withLevels(found, config.rules, false);
    const diagnostics = toDiagnostics(findings);
    if (!linked || !emitted || findings.some(isError)) return { diagnostics };
    const { name } = linked.source;
    const pack = emitPack({
      config: { id: config.id },
      prompts: [[name, emitted]],
      tools,
      features: [],
      compiledWith: "promptpack studio",
      createdAt: this.whole.workspace.createdAt,
    });
    return { name, pack, marked: markedPack(pack, linked, sources), diagnostics };
  }

  /** The folder, from the root, in which a new file of a kind is read as one. */
  folderFor(name: string): string | undefined {
    const included = this.build.plan.include?.map(({ path }) =>
      normalPath(relative(this.root, resolve(this.root, path))),
    ) ?? [name];
    const folders = included.filter((path) => this.disk.kindOf(path) !== "file");
    return (
      folders.find((path) => path.split("/").at(-1) === name) ??
      folders.map((path) => normalPath(path, name)).find((path) => this.disk.kindOf(path)) ??
      (folders[0] && normalPath(folders[0], name))
    );
  }
}

/** A project that follows its files. It emits `change` after each. */
export class LiveProject extends EventEmitter {
  revision = 0;
  private readonly session: Session;
  private latest: SessionBuild | undefined;
  private current: ProjectState | undefined;
  private watcher: Watcher | undefined;

  constructor(options: CompileOptions) {
    super();
    this.session = new Session(options);
    this.setMaxListeners(0);
  }

  /** Throws the config's diagnostics while that is too broken to name any sources. */
  get state(): ProjectState {
    const [build] = this.latest?.builds ?? [];
    if (!this.latest || !build) throw new CompileError(this.latest?.diagnostics ?? []);
    this.current ??= new ProjectState(this.latest, build, this.session);
    return this.current;
  }

  async start(onError: (error: unknown) => void): Promise<void> {
    this.watcher = await watchSession(this.session, {
      onBuild() {},
      onEachBuild: (build) => this.take(build),
      onError,
    });
  }

  /** After the studio's own write, so that the next call sees it without waiting for the watcher. */
  async refresh(): Promise<void> {
    this.take(await this.session.build());
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }

  private take(build: SessionBuild): void {
    [this.latest, this.current] = [build, undefined];
    this.emit("change", ++this.revision);
  }
}
