import type { Pack } from "../format/index.js";
import { PromptPackError } from "./error.js";
import { extensionOf } from "./pack.js";
import { isRecord } from "./values.js";

/** RFC 8785: keys sorted by UTF-16 unit, and everything else as `JSON.stringify` writes it. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson)}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  let fields = "";
  for (const key of Object.keys(value).sort()) {
    if (value[key] !== undefined) fields += `${fields && ","}${JSON.stringify(key)}:${canonicalJson(value[key])}`;
  }
  return `{${fields}}`;
}

/** What a pack's hash covers: all but `compilation` and the hashes. */
export function hashedContent(pack: Pack): Pack {
  const extension = extensionOf(pack);
  const prompts =
    extension?.prompts &&
    Object.fromEntries(
      Object.entries(extension.prompts).map(([name, prompt]) => [name, { ...prompt, hash: undefined }]),
    );
  const metadata = extension
    ? { ...pack.metadata, "x-promptpack": { ...extension, integrity: undefined, prompts } }
    : pack.metadata;
  return { ...pack, compilation: undefined, metadata };
}

/** `sha256-` and the hex digest of a value's canonical JSON. The compiler's `hashOf` gives the same without waiting. */
export async function canonicalHash(value: unknown): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(canonicalJson(value)));
  return `sha256-${Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

export async function verifyIntegrity(pack: Pack, integrity: string | true, name: string): Promise<void> {
  const expected = integrity === true ? extensionOf(pack)?.integrity : integrity;
  const actual = await canonicalHash(hashedContent(pack));
  if (actual !== expected) {
    throw new PromptPackError(
      "integrity-mismatch",
      `${name} fails its integrity check: its hash is ${actual}, the expected hash is ${expected || "missing"}.`,
    );
  }
}
