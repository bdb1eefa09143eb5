import * as nodeFs from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode, type FileSystem, toBytes } from "./files.js";

function currentBytes(path: string, fs: FileSystem): Uint8Array | undefined {
  try {
    return toBytes(fs.readFileSync(path));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** `write` fills the file that will take the place of this one. */
function replace(
  path: string,
  exists: boolean,
  fs: FileSystem,
  write: (temporary: string, mode: number) => void,
): void {
  // Through a link, it is the target that changes.
  const target = exists ? String(fs.realpathSync(path)) : path;
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    write(temporary, exists ? fs.statSync(target).mode & 0o777 : 0o666);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (currentBytes(temporary, fs) !== undefined) fs.unlinkSync(temporary);
    throw error;
  }
}

/**
 * Replaces a file in one step, so that a reader sees the old text or the new and never a part. A file that already has
 * the text is left alone, and watchers stay quiet. Says whether it wrote.
 */
export function writeAtomically(path: string, text: string | Uint8Array, fs: FileSystem = nodeFs): boolean {
  const current = currentBytes(path, fs);
  const bytes = toBytes(text);
  if (current && Buffer.compare(current, bytes) === 0) return false;
  replace(path, current !== undefined, fs, (temporary, mode) => fs.writeFileSync(temporary, bytes, { mode }));
  return true;
}

function withOpen<T>(file: number, use: (file: number) => T): T {
  try {
    return use(file);
  } finally {
    nodeFs.closeSync(file);
  }
}

const sizeOf = (pieces: Buffer[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

const PIECES_A_READ = 200;

function startsWith(file: number, pieces: Buffer[]): boolean {
  let found = Buffer.alloc(0);
  for (let start = 0; start < pieces.length; start += PIECES_A_READ) {
    const some = pieces.slice(start, start + PIECES_A_READ);
    const size = sizeOf(some);
    if (found.length < size) found = Buffer.allocUnsafe(size);
    if (nodeFs.readSync(file, found, 0, size, null) < size) return false;
    let end = 0;
    for (const piece of some) {
      end += piece.length;
      if (piece.compare(found, end - piece.length, end) !== 0) return false;
    }
  }
  return true;
}

/** The same for a large file, which is never whole in memory. */
export function writePiecesAtomically(path: string, pieces: Buffer[]): boolean {
  const size = sizeOf(pieces);
  const stats = nodeFs.statSync(path, { throwIfNoEntry: false });
  if (stats?.size === size && withOpen(nodeFs.openSync(path, "r"), (file) => startsWith(file, pieces))) return false;
  replace(path, stats !== undefined, nodeFs, (temporary, mode) =>
    withOpen(nodeFs.openSync(temporary, "w", mode), (file) => {
      const written = nodeFs.writevSync(file, pieces);
      // A write that fails halfway, as on a full disk, only stops short. Writing the rest gives the error.
      if (written < size) nodeFs.writeFileSync(file, Buffer.concat(pieces).subarray(written));
    }),
  );
  return true;
}
