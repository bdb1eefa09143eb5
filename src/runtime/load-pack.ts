import type { Pack } from "../format/index.js";
import { decode } from "./decode.js";
import { messageOf, PromptPackError } from "./error.js";
import { verifyIntegrity } from "./integrity.js";
import type { RegistryOptions } from "./options.js";
import { assertPack } from "./pack.js";
import type { PromptTypes, UntypedPrompts } from "./prompt-types.js";
import { Registry } from "./registry.js";

export type PackSource = string | URL | Response | Pack | object;

export interface LoadOptions extends RegistryOptions {
  /** The hash that the pack must have, as `sha256-<hex>`; or true, for the hash that it records. */
  integrity?: string | boolean;
}

/**
 * Opens a pack from a path, a URL, a `Response` or parsed JSON.
 *
 * @example
 * const support = await loadPack("dist/support.pack.json");
 * const { messages } = support.loadWithVars("triage", { company: "Acme" });
 */
export async function loadPack<P extends PromptTypes<P> = UntypedPrompts>(
  source: PackSource,
  options: LoadOptions = {},
): Promise<Registry<P>> {
  const isLocation = typeof source === "string" || source instanceof URL;
  const name = isLocation ? redact(`${source}`) : "The pack";
  let pack: unknown = source;
  if (isLocation || isResponse(source)) {
    let bytes: Uint8Array | undefined;
    try {
      bytes = await readBytes(source);
      pack = JSON.parse(decode(bytes));
    } catch (cause) {
      const message = `${name} ${bytes ? "is truncated or is not JSON" : "cannot be read"}: ${redact(messageOf(cause))}`;
      throw new PromptPackError(bytes ? "pack-invalid" : "pack-unreadable", message, { cause });
    }
  }
  assertPack(pack, name);
  const { integrity = false } = options;
  if (integrity !== false) await verifyIntegrity(pack, integrity, name);
  return new Registry<P>(pack, options);
}

/** Credentials and signed queries stay out of messages. */
const redact = (text: string): string => text.replace(/(https?:\/\/)(?:[^/]*@)?([^?]*).*/i, "$1$2");

// Naming the global `Response` would make Node load its whole HTTP client.
const isResponse = (source: unknown): source is Response =>
  typeof (source as Response | null)?.arrayBuffer === "function";

async function readBytes(source: string | URL | Response): Promise<Uint8Array> {
  if (isResponse(source)) {
    if (!source.ok) throw new Error(`HTTP ${source.status}`);
    return new Uint8Array(await source.arrayBuffer());
  }
  // Asked for at run time, so that bundlers for browsers and edge hosts see no Node module.
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs || /^https?:/i.test(`${source}`)) return readBytes(await fetch(source));
  return fs.promises.readFile(/^file:/i.test(`${source}`) ? new URL(source) : source);
}
