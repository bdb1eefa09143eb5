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

/**
 * Replaces a file in one step, so that a reader sees the old text or the new and never a part. A file that already has
 * the text is left alone, and watchers stay quiet. Says whether it wrote.
 */
export function writeAtomically(path: string, text: string | Uint8Array, fs: FileSystem = nodeFs): boolean {
  const current = currentBytes(path, fs);
  const bytes = toBytes(text);
  if (current && Buffer.compare(current, bytes) === 0) return false;
  // Through a link, it is the target that changes.
  const target = current === undefined ? path : String(fs.realpathSync(path));
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    fs.writeFileSync(temporary, bytes, { mode: current ? fs.statSync(target).mode & 0o777 : 0o666 });
    fs.renameSync(temporary, target);
  } catch (error) {
    if (currentBytes(temporary, fs) !== undefined) fs.unlinkSync(temporary);
    throw error;
  }
  return true;
}
