import { relative } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type PackSnapshot, PathWatcher, type ProjectBuild, ProjectService } from "../compiler/service.js";
import { normalPath, type Overlays } from "../support/files.js";
import type { OpenFiles } from "./documents.js";

export interface ProjectEvents {
  onBuild(project: Project): void;
  onError(error: unknown): void;
}

/** A build blocks the server, so the request that an editor sends right after an edit gets time to go first. */
const GATHER_MS = 3;
/** Finding out what to watch takes a look at every input, which need not happen at each keystroke. */
const FOLLOW_MS = 250;

/** One project, built again whenever a buffer or a file changes. */
export class Project {
  build: ProjectBuild | undefined;
  snapshots: PackSnapshot[] = [];
  private readonly service: ProjectService;
  private readonly watcher: PathWatcher;
  private running: Promise<void> | undefined;
  private following = Promise.resolve();
  private followTimer: NodeJS.Timeout | undefined;
  private isDirty = false;
  private isAnswering = false;
  private isClosed = false;

  constructor(
    readonly root: string,
    private readonly open: OpenFiles,
    private readonly events: ProjectEvents,
  ) {
    this.service = new ProjectService({ cwd: root });
    this.watcher = new PathWatcher(() => this.rebuild(), events.onError);
    this.rebuild();
  }

  /** A path as the compiler spells it. */
  fileOf(path: string): string {
    return normalPath(relative(this.root, path));
  }

  /** The text of every open file. A build reads only those that are its inputs. */
  overlays(): Overlays {
    return new Map(Array.from(this.open.all, ([path, document]) => [this.fileOf(path), document.getText()]));
  }

  /** Whether an edit to this file may change the build. */
  dependsOn(path: string): boolean {
    const file = this.fileOf(path);
    return !this.build || this.build.hasRead(file) || this.snapshots.some((pack) => pack.symbols().isSource(file));
  }

  rebuild(): void {
    this.isDirty = true;
    this.running ??= this.run();
  }

  /** Holds the next build back for a moment, so that an answer can be sent first. */
  makeWayForAnswer(): void {
    this.isAnswering = this.isBuilding;
  }

  get isBuilding(): boolean {
    return this.running !== undefined;
  }

  /** Resolves once the latest build holds every edit so far. */
  async settled(): Promise<void> {
    await this.running;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.running;
    clearTimeout(this.followTimer);
    await this.following;
    await this.watcher.close();
  }

  private async run(): Promise<void> {
    do {
      await delay(GATHER_MS);
      if (this.isAnswering) await delay(GATHER_MS);
      this.isAnswering = false;
      this.isDirty = false;
      await this.buildNow().catch(this.events.onError);
    } while (this.isDirty && !this.isClosed);
    this.running = undefined;
  }

  private async buildNow(): Promise<void> {
    const build = await this.service.build(this.overlays());
    if (this.isClosed) return;
    this.build = build;
    this.snapshots = this.service.snapshots(build);
    this.events.onBuild(this);
    clearTimeout(this.followTimer);
    this.followTimer = setTimeout(() => {
      this.following = this.following.then(() => this.follow(build)).catch(this.events.onError);
    }, FOLLOW_MS);
  }

  /** A watcher that had to start anew may have missed a change. */
  private async follow(build: ProjectBuild): Promise<void> {
    if (!this.isClosed && (await this.watcher.follow(this.root, build.inputs())) && !this.isClosed) this.rebuild();
  }
}
