import { isAbsolute, join, resolve } from "node:path";
import { diskFiles, type Files, type Overlays, withOverlays } from "../../support/files.js";
import { UnchangedFiles } from "../../support/unchanged-files.js";
import { buildWorkspace, type WorkspaceBuild } from "../compile.js";
import { CONFIG_FILES } from "./config.js";
import { cachedBuilder } from "./prompt-cache.js";
import type { FileCache } from "./read-file.js";
import { type CompileOptions, loadWorkspace, type Workspace } from "./workspace.js";

/** What a build depends on, by absolute path. A path may be one that was looked for and is not there. */
export interface Inputs {
  files: string[];
  /** A file that appears anywhere below one of these can change the build. */
  folders: string[];
}

export interface SessionBuild extends WorkspaceBuild {
  /** The unsaved text that it was built with. */
  overlays: Overlays;
  inputs(): Inputs;
  /** Whether it read or looked for a file, by its path from the root. */
  hasRead(file: string): boolean;
}

const disk = diskFiles(".");

/** Changes whenever one of these files does. */
function fingerprint(paths: string[]): string {
  const contentOf = (path: string): string => {
    try {
      return disk.kindOf(path) === "file" ? Buffer.from(disk.read(path)).toString("latin1") : "";
    } catch (error) {
      return String(error);
    }
  };
  return JSON.stringify(paths.map((path) => [path, contentOf(path)]));
}

/**
 * Builds one project again and again, and redoes only what has changed. It looks at every file itself, so it needs no
 * word from a watcher about what that is, and always gives what a first build would.
 */
export class Session {
  readonly cache: FileCache = new Map();
  private readonly buildPrompt = cachedBuilder();
  private readonly unchanged = new UnchangedFiles<Uint8Array>();
  private loaded: { workspace: Workspace; paths: string[]; fingerprint: string } | undefined;

  constructor(private readonly options: CompileOptions = {}) {}

  async build(overlays: Overlays = new Map()): Promise<SessionBuild> {
    const { workspace, paths } = await this.workspace();
    const source = withOverlays(this.filesIn(workspace.root), overlays);
    const seen = new Set<string>();
    const listed = new Set<string>();
    const files: Files = {
      pathOnDisk: source.pathOnDisk,
      kindOf(path) {
        seen.add(path);
        return source.kindOf(path);
      },
      read(file) {
        seen.add(file);
        return source.read(file);
      },
      list(folder, hidden) {
        listed.add(folder);
        return source.list(folder, hidden);
      },
    };
    const built = buildWorkspace(workspace, { files, cache: this.cache, buildPrompt: this.buildPrompt });
    for (const key of this.cache.keys()) if (!seen.has(key.slice(key.indexOf(":") + 1))) this.cache.delete(key);
    const absolute = (path: string): string => resolve(workspace.root, path);
    const inputs = (): Inputs => ({
      files: [...paths, ...[...seen].filter((path) => !listed.has(path)).map(absolute)],
      folders: [...listed].map(absolute),
    });
    return { ...built, overlays, inputs, hasRead: (file) => seen.has(file) };
  }

  private filesIn(root: string): Files {
    const files = diskFiles(root);
    this.unchanged.startRound();
    return {
      ...files,
      read: (file) => this.unchanged.get(isAbsolute(file) ? file : `${root}/${file}`, () => files.read(file)),
    };
  }

  private async workspace(): Promise<NonNullable<Session["loaded"]>> {
    const last = this.loaded;
    const before = last && fingerprint(last.paths);
    // A config that failed may be waiting for a file that it could not name.
    if (last && last.fingerprint === before && last.workspace.findings.length === 0) return last;
    const workspace = await loadWorkspace(this.options);
    const candidates =
      this.options.config === undefined ? CONFIG_FILES.map((name) => join(resolve(this.options.cwd ?? "."), name)) : [];
    const stillNeeded = workspace.packs.length === 0 ? (last?.paths ?? []) : [];
    const paths = [...new Set([...candidates, ...workspace.configInputs, ...stillNeeded])];
    // If the config changed while it loaded, the older fingerprint makes the next build load it again.
    this.loaded = {
      workspace,
      paths,
      fingerprint: before && `${paths}` === `${last?.paths}` ? before : fingerprint(paths),
    };
    return this.loaded;
  }
}
