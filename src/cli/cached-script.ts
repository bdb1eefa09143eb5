import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";

export interface CachedScript {
  /** The value of the script's last expression. */
  value: unknown;
  /** Keeps the code that V8 has compiled so far, unless this run started from the cache. */
  save(): void;
}

const DIGEST_BYTES = 32;

/** V8 checks its own version and flags, but of the source only the length, and of its code nothing. */
const digestOf = (source: Buffer, code: Buffer): Buffer => createHash("sha256").update(source).update(code).digest();

function readCode(cacheFile: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(cacheFile);
    const code = bytes.subarray(DIGEST_BYTES);
    return digestOf(source, code).equals(bytes.subarray(0, DIGEST_BYTES)) ? code : undefined;
  } catch {
    // Without a cache, V8 compiles the source.
    return undefined;
  }
}

function writeCode(cacheFile: string, source: Buffer, script: Script): void {
  const temporary = `${cacheFile}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(cacheFile), { recursive: true });
    const code = script.createCachedData();
    try {
      writeFileSync(temporary, Buffer.concat([digestOf(source, code), code]));
      renameSync(temporary, cacheFile);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {
    // An installation may be read-only. It then works as on a first run.
  }
}

/** Runs a script from the code that V8 compiled on an earlier run. A cache that is stale or damaged is ignored. */
export function runCachedScript(file: string, cacheFile: string): CachedScript {
  const source = readFileSync(file);
  const cachedData = readCode(cacheFile, source);
  const script = new Script(source.toString(), { filename: file, cachedData });
  return {
    value: script.runInThisContext(),
    save() {
      if (!cachedData || script.cachedDataRejected) writeCode(cacheFile, source, script);
    },
  };
}
