import { EventEmitter } from "node:events";
import { CompileError, type CompileOptions, type Watcher } from "../../compiler/index.js";
import {
  type EntryPreview,
  type EntryTrial,
  type PackSnapshot,
  type ProjectBuild,
  ProjectService,
} from "../../compiler/service.js";
import { notFound } from "../../hub/errors.js";
import type { Item, Subject } from "../api.js";
import { itemsOf } from "./items.js";
import { SourceFiles } from "./source-files.js";

/** One build of the project as it is on disk, in the terms of the page. */
export class ProjectState {
  readonly files: SourceFiles;
  private cachedItems: Item[] | undefined;

  constructor(
    readonly snapshot: PackSnapshot,
    inputs: string[],
  ) {
    this.files = new SourceFiles(snapshot.root, snapshot.sourcePaths(), new Set(inputs), (path) =>
      snapshot.isSourceFile(path),
    );
  }

  items(): Item[] {
    if (this.cachedItems) return this.cachedItems;
    const diagnostics = this.snapshot.diagnostics();
    const faulty = [...new Set(diagnostics.flatMap(({ file }) => file ?? []))];
    this.cachedItems = itemsOf(
      this.snapshot,
      faulty.filter((file) => this.files.isSource(file)),
      diagnostics,
    );
    return this.cachedItems;
  }

  /** Builds single items with the subject's unsaved text. */
  trials({ edits = {}, env }: Omit<Subject, "id">): (id: string) => EntryTrial {
    const overlays = new Map(Object.entries(edits));
    const trialOf = this.snapshot.trials({ overlays, env, isReachable: (path) => this.files.isReachable(path) });
    return (id) => {
      const trial = trialOf(id);
      if (!trial) throw notFound("This item is no longer in the project.");
      return trial;
    };
  }

  preview(subject: Subject): EntryPreview {
    return this.trials(subject)(subject.id).preview;
  }
}

/** A project that follows its files. It emits `change` after each. */
export class LiveProject extends EventEmitter {
  revision = 0;
  private readonly service: ProjectService;
  private latest: ProjectBuild | undefined;
  private current: ProjectState | undefined;
  private watcher: Watcher | undefined;

  constructor(options: CompileOptions) {
    super();
    this.service = new ProjectService(options);
    this.setMaxListeners(0);
  }

  /** Throws the config's diagnostics while that is too broken to name any sources. */
  get state(): ProjectState {
    if (this.current) return this.current;
    const [snapshot] = this.latest ? this.service.snapshots(this.latest) : [];
    if (!this.latest || !snapshot) throw new CompileError(this.latest?.diagnostics ?? []);
    this.current = new ProjectState(snapshot, this.latest.inputs().files);
    return this.current;
  }

  /** The config's packs after the first, which the page does not show but a rename must reach. */
  otherPacks(): PackSnapshot[] {
    return this.latest ? this.service.snapshots(this.latest).slice(1) : [];
  }

  async start(onError: (error: unknown) => void): Promise<void> {
    this.watcher = await this.service.watch({
      onBuild() {},
      onEachBuild: (build) => this.take(build),
      onError,
    });
  }

  /** After the studio's own write, so that the next call sees it without waiting for the watcher. */
  async refresh(): Promise<void> {
    this.take(await this.service.build());
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }

  private take(build: ProjectBuild): void {
    this.latest = build;
    this.current = undefined;
    this.emit("change", ++this.revision);
  }
}
