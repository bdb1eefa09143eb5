import { statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { isHidden } from "../../support/files.js";
import type { Inputs } from "../project/session.js";

const isBelow = (path: string, folder: string): boolean =>
  path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

function* selfAndAncestors(path: string, top: string): Generator<string> {
  for (let step = path; isBelow(step, top) || step === top; step = dirname(step)) {
    yield step;
    if (step === top) return;
  }
}

/** A folder that is deleted and made again, as by a branch switch, is a new one to the system. */
function identityOf(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isDirectory() ? `${stats.ino}:${stats.birthtimeMs}` : "";
  } catch {
    return "";
  }
}

function existingParent(path: string): string {
  const parent = dirname(path);
  return identityOf(parent) || parent === path ? parent : existingParent(parent);
}

/** Calls back when a file may have changed. It watches from above the files, so those that are missing can appear. */
export class PathWatcher {
  private watcher: FSWatcher | undefined;
  private key = "";

  constructor(
    private readonly onChange: (isNewFolder?: boolean) => void,
    private readonly onError: (error: unknown) => void,
    private readonly keepsAlive = true,
  ) {}

  /** Says whether it had to start anew, in which case it may have missed a change. */
  async follow(root: string, { files, folders }: Inputs): Promise<boolean> {
    const isInFolder = (path: string): boolean =>
      folders.some(
        (folder) =>
          isBelow(path, folder) &&
          !path
            .slice(folder.length + 1)
            .split(sep)
            .some(isHidden),
      );
    const targets = [...folders, ...files.filter((file) => !isInFolder(file))];
    const topOf = (target: string): string =>
      target === root || isBelow(target, root) ? root : existingParent(target);
    const wanted = new Set(targets.flatMap((target) => [...selfAndAncestors(target, topOf(target))]));
    const holders = new Set([...wanted, ...files.map(dirname)]);
    const key = [...holders]
      .sort()
      .map((path) => path + identityOf(path))
      .join("\n");
    if (key === this.key) return false;

    this.key = key;
    await this.close();
    const { watch } = await import("chokidar");
    const matters = (path: string): boolean => wanted.has(join(path)) || isInFolder(join(path));
    const watcher = watch([...new Set(targets.map(topOf))], {
      persistent: this.keepsAlive,
      ignoreInitial: true,
      ignored: (path) => !matters(path),
    });
    this.watcher = watcher;
    watcher.on("error", this.onError).on("all", (event) => {
      // chokidar lists a new folder before it watches it, and misses a file that comes in between. So `follow` starts anew.
      if (event === "addDir") this.key = "";
      this.onChange(event === "addDir");
    });
    // chokidar merges a file's events within 50 ms into the first, which would lose the last of two quick saves.
    watcher.on("raw", (_event, name, details) => {
      const { watchedPath = "" } = details as { watchedPath?: string };
      if (!name || matters(join(watchedPath, name)) || watchedPath.endsWith(name)) this.onChange();
    });
    await new Promise<void>((ready) => watcher.once("ready", ready));
    return true;
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }
}
