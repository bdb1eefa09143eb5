import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { sha256Hex } from "../../support/sha256.js";
import { writeAtomically } from "../../support/write.js";
import type { Recalled } from "../api.js";

/** Outside the project, because values and answers may be private, and must not be committed by mistake. */
export function memoryFolder(project: string): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const home = XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), ".local", "state");
  return join(home, "promptpack", "studio", sha256Hex(project).slice(0, 16));
}

/**
 * What the page wants to outlive it. A browser's own storage belongs to one port, and each run may get another.
 * Each key has a file, so two pages that work on different prompts do not overwrite each other.
 */
export class Memory {
  constructor(private readonly folder: string) {}

  recall(): Recalled {
    const names = existsSync(this.folder) ? readdirSync(this.folder).filter((name) => name.endsWith(".json")) : [];
    const entries: [string, unknown][] = [];
    const unreadable: string[] = [];
    for (const path of names.map((name) => join(this.folder, name))) {
      try {
        const { key, value } = JSON.parse(readFileSync(path, "utf8"));
        entries.push([String(key), value]);
      } catch {
        unreadable.push(path);
      }
    }
    return { scope: sha256Hex(this.folder), entries: Object.fromEntries(entries), unreadable };
  }

  /** Null forgets the key. */
  remember(key: string, value: unknown): void {
    const path = join(this.folder, `${sha256Hex(key).slice(0, 32)}.json`);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    if (value === null) rmSync(path, { force: true });
    else writeAtomically(path, JSON.stringify({ key, value }));
  }
}
