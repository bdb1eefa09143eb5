import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { errorCode } from "../support/files.js";

/** Less than one small write to the database may take. */
const LEAST_BYTES = 64 * 1024;

export const isNoSpace = (error: unknown): boolean => /^(?:ENOSPC|EDQUOT|SQLITE_FULL)$/.test(`${errorCode(error)}`);

/** Whether the disk that holds a path, or would hold it, is full. One that reports no size is not. */
export async function isDiskFull(path: string): Promise<boolean> {
  try {
    const { blocks, bavail, bfree, bsize } = await statfs(path);
    return blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) * bsize < LEAST_BYTES;
  } catch (error) {
    return errorCode(error) === "ENOENT" && dirname(path) !== path && isDiskFull(dirname(path));
  }
}
