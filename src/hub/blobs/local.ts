import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { HubError } from "../../client/hub-error.js";
import { errorCode } from "../../support/files.js";
import { isDiskFull, isNoSpace } from "../disk.js";
import { DiskFull, Unavailable } from "../errors.js";
import { withDeadline } from "../waiting.js";
import { type Blobs, deadlineFor } from "./blobs.js";

function unlessAbsent(error: unknown): undefined {
  if (errorCode(error) !== "ENOENT") throw error;
}

async function readRange(path: string, start: number, length: number): Promise<Uint8Array | undefined> {
  const file = await open(path).catch(unlessAbsent);
  if (!file) return undefined;
  try {
    const buffer = Buffer.alloc(Math.max(0, Math.min(length, (await file.stat()).size - start)));
    let filled = 0;
    while (filled < buffer.length) {
      const { bytesRead } = await file.read(buffer, filled, buffer.length - filled, start + filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return buffer.subarray(0, filled);
  } finally {
    await file.close();
  }
}

async function writeWhole(path: string, chunks: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  const file = await open(temporary, "wx");
  try {
    try {
      for await (const chunk of chunks) await file.writeFile(chunk);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

export function localBlobs(root: string, timeoutMs: number): Blobs {
  /** A network's file system can hang as a server can. */
  function guarded<T>(work: Promise<T>, bytes = 0): Promise<T> {
    const limitMs = deadlineFor(bytes, timeoutMs);
    return withDeadline(work, limitMs, () => new Error(`There was no answer within ${limitMs} ms.`)).catch((error) => {
      if (error instanceof HubError) throw error;
      throw isNoSpace(error)
        ? new DiskFull("storage", error)
        : new Unavailable("The hub cannot use its storage.", error);
    });
  }

  return {
    backend: "local",
    // The folder's path is no business of a caller.
    bucket: "local",
    put: (key, data) =>
      data instanceof Uint8Array
        ? guarded(writeWhole(join(root, key), [data]), data.length)
        : guarded(writeWhole(join(root, key), data.chunks), data.size),
    read: (key, start, length) => guarded(readRange(join(root, key), start, length), length),
    remove: (key) => guarded(rm(join(root, key), { force: true })),
    async *olderThan(folder, time) {
      for (const name of (await guarded(readdir(join(root, folder)).catch(unlessAbsent))) ?? []) {
        const stats = await guarded(stat(join(root, folder, name)).catch(unlessAbsent));
        if (stats?.isFile() && stats.mtime < time) yield `${folder}/${name}`;
      }
    },
    async checkSpace() {
      if (await isDiskFull(root)) throw new DiskFull("storage");
    },
    close() {},
  };
}
