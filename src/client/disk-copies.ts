import type { HubApi } from "./api.js";
import { HubError } from "./hub-error.js";

export type Pulled = Awaited<ReturnType<HubApi["pull"]>>;

async function digestOf(value: unknown): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify(value)));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function unlessAbsent(error: { code?: string }): undefined {
  if (error.code !== "ENOENT") throw error;
}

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

  /** The pack has a hash of its own. The checksum also covers the version, and whose copy this is. */
  async read(ref: string): Promise<Pulled | undefined> {
    const text = await this.fs.readFile(await this.pathOf(ref), "utf8").catch(unlessAbsent);
    if (text === undefined) return undefined;
    const { version, pack, checksum } = JSON.parse(text) ?? {};
    if (checksum !== (await this.checksumOf(ref, { version, pack }))) throw new Error("its checksum is wrong.");
    return { version, pack };
  }

  /** By a rename, so that neither a crash nor another process leaves half a file. Only its owner may read it. */
  async write(ref: string, { version, pack }: Pulled): Promise<void> {
    const path = await this.pathOf(ref);
    const temporary = `${path}.${crypto.randomUUID()}.tmp`;
    const text = JSON.stringify({ ref, version, pack, checksum: await this.checksumOf(ref, { version, pack }) });
    // Whatever keeps the file from being read, writing it either mends that or reports it.
    if (text === (await this.fs.readFile(path, "utf8").catch(() => undefined))) return;
    await this.fs.mkdir(this.folder, { recursive: true, mode: 0o700 });
    try {
      await this.fs.writeFile(temporary, text, { mode: 0o600, flush: true });
      await this.fs.rename(temporary, path);
    } finally {
      await this.fs.rm(temporary, { force: true });
    }
  }

  async remove(ref: string): Promise<void> {
    await this.fs.rm(await this.pathOf(ref), { force: true });
  }

  private checksumOf(ref: string, { version, pack }: Pulled): Promise<string> {
    return digestOf([...this.source, ref, version, pack]);
  }

  private async pathOf(ref: string): Promise<string> {
    return `${this.folder}/${await digestOf([...this.source, ref])}.json`;
  }
}
