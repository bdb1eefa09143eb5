import type { HubApi } from "./api.js";
import { HubError } from "./hub-error.js";

export type Pulled = Awaited<ReturnType<HubApi["pull"]>>;

/** The last good answer for each reference, one file each, so that a service can start in an outage. */
export class DiskCopies {
  /** Not imported, so that the client still bundles for hosts without files. */
  private readonly fs: typeof import("node:fs/promises");

  /** `source` tells this client's files from those of another hub or environment in the same folder. */
  constructor(
    private readonly folder: string,
    private readonly source: (string | undefined)[],
  ) {
    if (!folder) throw new HubError("hub-invalid", "cacheDir is empty.");
    const fs = globalThis.process?.getBuiltinModule?.("node:fs/promises");
    if (!fs) throw new HubError("hub-invalid", "cacheDir needs a file system, and this host has none.");
    this.fs = fs;
  }

  async read(ref: string): Promise<Pulled | undefined> {
    try {
      return JSON.parse(await this.fs.readFile(await this.pathOf(ref), "utf8"));
    } catch (error) {
      if ((error as { code?: string }).code === "ENOENT") return undefined;
      throw error;
    }
  }

  /** By a rename, so that neither a crash nor another process leaves half a file. Only its owner may read it. */
  async write(ref: string, { version, pack }: Pulled): Promise<void> {
    const path = await this.pathOf(ref);
    const temporary = `${path}.${crypto.randomUUID()}.tmp`;
    await this.fs.mkdir(this.folder, { recursive: true, mode: 0o700 });
    try {
      await this.fs.writeFile(temporary, JSON.stringify({ ref, version, pack }), { mode: 0o600, flush: true });
      await this.fs.rename(temporary, path);
    } finally {
      await this.fs.rm(temporary, { force: true });
    }
  }

  async remove(ref: string): Promise<void> {
    await this.fs.rm(await this.pathOf(ref), { force: true });
  }

  private async pathOf(ref: string): Promise<string> {
    const digest = await crypto.subtle.digest(
      "SHA-256",
      new TextEncoder().encode(JSON.stringify([...this.source, ref])),
    );
    const name = Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
    return `${this.folder}/${name}.json`;
  }
}
