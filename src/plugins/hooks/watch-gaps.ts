import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PathWatcher, type ProjectBuild } from "../../compiler/service.js";

/**
 * Vite's build watcher drops a path that does not exist. Both it and Rollup's can miss a file that is written just after
 * its folder is made. This changes `signal`, which they do watch, when such a path or any new folder appears.
 */
export class WatchGaps {
  private readonly folder = mkdtempSync(join(tmpdir(), "promptpack-watch-"));
  readonly signal = join(this.folder, "signal");
  private readonly missingPaths: PathWatcher;
  private readonly newFolders: PathWatcher;

  constructor(onError: (error: unknown) => void) {
    const touch = (): void => writeFileSync(this.signal, String(performance.now()));
    this.missingPaths = new PathWatcher(touch, onError, false);
    this.newFolders = new PathWatcher((isNewFolder) => isNewFolder && touch(), onError, false);
    touch();
  }

  async follow({ workspace, inputs }: ProjectBuild): Promise<void> {
    const { files, folders } = inputs();
    const missing = [...files, ...folders].filter((path) => !existsSync(path));
    await this.missingPaths.follow(workspace.root, { files: missing, folders: [] });
    await this.newFolders.follow(workspace.root, { files: [], folders });
  }

  async close(): Promise<void> {
    await Promise.all([this.missingPaths.close(), this.newFolders.close()]);
    rmSync(this.folder, { recursive: true, force: true });
  }
}
