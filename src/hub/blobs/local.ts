import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { errorCode } from "../../support/files.js";
import type { Blobs } from "./blobs.js";

export const localBlobs = (root: string): Blobs => ({
  backend: "local",
  // The folder's path is no business of a caller.
  bucket: "local",
  async put(key, data) {
    const path = join(root, key);
    const temporary = `${path}.${randomUUID()}.tmp`;
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, data, { flush: true });
    await rename(temporary, path);
  },
  get: (key) =>
    readFile(join(root, key)).catch((error: unknown) => {
      if (errorCode(error) === "ENOENT") return undefined;
      throw error;
    }),
  remove: (key) => rm(join(root, key), { force: true }),
});
