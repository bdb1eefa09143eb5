import { relative, resolve } from "node:path";
import type { PromptConfig } from "../../format/index.js";
import { diskFiles, type FileSystem, normalPath } from "../../support/files.js";
import { writeAtomically } from "../../support/write.js";
import { readLockfile } from "../project/lockfile.js";
import type { FileCache } from "../project/read-file.js";
import { Sources } from "../project/sources.js";
import { checkedPrompt, SourceRepository } from "./repository.js";
import { savedPrompt } from "./save.js";

export interface FileRepositoryOptions {
  /** The file system. The default is `node:fs`. */
  fs?: FileSystem;
  /** The files and folders to read. The default is prompts, fragments and tools; or the root, if it has no prompts folder. */
  include?: string[];
}

/** The sources in a folder. Each call sees the files as they are then, and parses only those that changed. */
export class FileRepository extends SourceRepository {
  private readonly cache: FileCache = new Map();

  constructor(
    readonly root: string,
    private readonly options: FileRepositoryOptions = {},
  ) {
    super();
  }

  /** @internal */
  sources(): Sources {
    const files = diskFiles(this.root, this.options.fs);
    const include = this.options.include ?? (files.kindOf("prompts") || !files.kindOf(".") ? undefined : ["."]);
    return new Sources(files, {
      include: include?.map((path) => ({ path })),
      imports: readLockfile(files, false),
      cache: this.cache,
    });
  }

  /** Rewrites the prompt where it is, or else adds a file for it. */
  savePrompt(config: PromptConfig): void {
    const sources = this.sources();
    const isFlat = !sources.exists("prompts") && sources.prompts.size > 0;
    const { kindOf } = diskFiles(this.root, this.options.fs);
    const folder = (this.options.include ?? [isFlat ? "." : "prompts"]).find(
      (path) => kindOf(path) !== "file" && !/(?:^|\/)(?:fragments|tools)$/i.test(normalPath(path)),
    );
    const { file, bytes } = savedPrompt(checkedPrompt(config), sources, folder);
    writeAtomically(resolve(this.root, file), bytes, this.options.fs);
  }

  /** @internal */
  protected override pathOf(path: string): string {
    return normalPath(relative(this.root, resolve(this.root, path)));
  }
}
