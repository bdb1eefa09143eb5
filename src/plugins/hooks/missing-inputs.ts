import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PathWatcher, type ProjectBuild } from "../../compiler/service.js";

/** Vite's build watcher drops a path that does not exist. This watches those, and changes `signal` when one appears. */
export class MissingInputs {
  private readonly folder = mkdtempSync(join(tmpdir(), "promptpack-watch-"));
  readonly signal = join(this.folder, "signal");
  private readonly watcher: PathWatcher;

  constructor(onError: (error: unknown) => void) {
    const touch = (): void => writeFileSync(this.signal, String(performance.now()));
    this.watcher = new PathWatcher(touch, onError);
    touch();
  }

  async follow({ workspace, inputs }: ProjectBuild): Promise<void> {
    const { files, folders } = inputs();
    const missing = [...files, ...folders].filter((path) => !existsSync(path));
    await this.watcher.follow(workspace.root, { files: missing, folders: [] });
  }

  async close(): Promise<void> {
    await this.watcher.close();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
