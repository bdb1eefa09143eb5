import { existsSync, lstatSync, realpathSync, rmSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { HubError } from "../../client/hub-error.js";
import { isConfigFile, readText } from "../../compiler/service.js";
import { conflict, notFound } from "../../hub/errors.js";
import { decode } from "../../runtime/decode.js";
import { diskFiles, isHidden, normalPath } from "../../support/files.js";
import { bytesInFormOf, plainText } from "../../support/saved-form.js";
import { sha256Hex } from "../../support/sha256.js";
import { quote } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import type { Stored } from "../api.js";

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && !way.split(sep).some(isHidden);
}

/** The real path, even of a file that is yet to be made. */
const realOf = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : resolve(realOf(dirname(path)), relative(dirname(path), path));

/** A file's bytes before and after. Where one is absent, there is no file. */
export interface Replacement {
  path: string;
  before?: Uint8Array;
  after?: Uint8Array;
}

/** The studio's one way to the disk. It reaches source files, and nothing else. */
export class SourceFiles {
  private readonly homes: string[];

  constructor(
    private readonly root: string,
    sourcePaths: string[],
    /** Absolute paths of the sources that the last build read. */
    private readonly known: ReadonlySet<string>,
    private readonly isSourceFile: (path: string) => boolean,
  ) {
    this.homes = sourcePaths.map((path) => resolve(root, path));
  }

  /** Whether a preview of unsaved text may read it. Such text must not reach further than the project does. */
  isReachable(path: string): boolean {
    const absolute = resolve(this.root, path);
    return this.known.has(absolute) || [this.root, ...this.homes].some((home) => isWithin(home, absolute));
  }

  isSource(path: string): boolean {
    const absolute = resolve(this.root, path);
    if (path !== normalPath(path) || !this.isSourceFile(path) || isConfigFile(path)) return false;
    // A link may not lead out: one in a cloned project could point at any of the user's files.
    const isIn = (home: string): boolean =>
      isWithin(home, absolute) && [home, this.root].some((place) => isWithin(realOf(place), realOf(absolute)));
    return this.homes.some(isIn) || (this.known.has(absolute) && isIn(this.root));
  }

  bytesOf(path: string): Uint8Array | undefined {
    if (!this.isSource(path))
      throw new HubError("hub-forbidden", `${quote(path)} is none of the project's source files.`);
    const files = diskFiles(this.root);
    return files.kindOf(path) === "file" ? files.read(path) : undefined;
  }

  read(path: string): Stored {
    const bytes = this.bytesOf(path);
    if (!bytes) throw notFound(`There is no file ${quote(path)}.`);
    // Throws for an encoding that a build would refuse.
    readText(path, bytes);
    return { path, text: plainText(decode(bytes)), etag: sha256Hex(bytes) };
  }

  /** Compares and writes in one turn of the event loop. The file keeps its encoding and its line ends. */
  save(path: string, text: string, etag: unknown): Stored {
    const bytes = this.bytesOf(path);
    if ((bytes ? sha256Hex(bytes) : null) !== etag) {
      throw conflict(
        etag === null
          ? `${quote(path)} exists already.`
          : `${quote(path)} was ${bytes ? "changed" : "deleted"} elsewhere in the meantime.`,
      );
    }
    writeAtomically(resolve(this.root, path), bytesInFormOf(bytes, text));
    return this.read(path);
  }

  checkUnchanged(replacements: Replacement[]): void {
    for (const replacement of replacements) this.checkHolds(replacement, this.bytesOf(replacement.path));
  }

  /** Replaces all the files or none, and gives the replacements that undo it. */
  replaceAll(replacements: Replacement[], { isUndo = false } = {}): Replacement[] {
    // A fragment that was found by its path is no source once it is gone, but it was one when the undo was made.
    const disk = diskFiles(this.root);
    if (!isUndo) this.checkUnchanged(replacements);
    else
      for (const each of replacements) this.checkHolds(each, disk.kindOf(each.path) ? disk.read(each.path) : undefined);
    const undo: Replacement[] = [];
    try {
      for (const { path, before, after } of replacements) {
        this.put(path, after);
        undo.unshift({ path, before: after, after: before });
      }
    } catch (error) {
      for (const { path, after } of undo) this.put(path, after);
      throw error;
    }
    return undo;
  }

  private checkHolds({ path, before, after }: Replacement, now: Uint8Array | undefined): void {
    if (before === undefined && now) throw conflict(`${quote(path)} exists already.`);
    if (before && (!now || Buffer.compare(before, now) !== 0))
      throw conflict(`${quote(path)} was changed in the meantime, so nothing was done.`);
    if (now && !after && lstatSync(resolve(this.root, path)).isSymbolicLink())
      throw conflict(`${quote(path)} is a link, which the studio could not bring back.`);
  }

  private put(path: string, bytes: Uint8Array | undefined): void {
    if (bytes) writeAtomically(resolve(this.root, path), bytes);
    else rmSync(resolve(this.root, path));
  }
}
