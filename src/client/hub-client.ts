import type { Pack, PromptdbMessage, PromptdbSpec } from "../format/index.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { loadPack } from "../runtime/load-pack.js";
import type { RegistryOptions } from "../runtime/options.js";
import { assertPack } from "../runtime/pack.js";
import type { PromptTypes, UntypedPrompts } from "../runtime/prompt-types.js";
import { Registry } from "../runtime/registry.js";
import type { HubApi, Version, VersionSummary } from "./api.js";
import { DiskCopies, type Pulled } from "./disk-copies.js";
import { HubError } from "./hub-error.js";
import { checkStillRenders } from "./needs.js";
import { noticingChanges } from "./own-changes.js";
import { Recent } from "./recent.js";
import { parseReference } from "./reference.js";
import { type Registration, toPublishInput } from "./registration.js";
import { RemoteHub } from "./remote-hub.js";
import { baseOf, type RemoteHubOptions } from "./transport.js";

export interface HubClientOptions extends Partial<Omit<RemoteHubOptions, "timeoutMs">>, RegistryOptions {
  /** An open hub, in place of a server's `url`. */
  hub?: HubApi;
  /** The longest that `get` waits for the hub, in milliseconds. The default is 3,000. */
  timeoutMs?: number;
  /** How long a copy is fresh, in milliseconds. After half of it, a `get` renews it in the background. The default is 60,000. */
  ttlMs?: number;
  /** The environment to pull for. A prompt with environment blocks needs it, and a whole pack ignores it. */
  env?: string;
  /** A bundled pack or its `Registry`, for an outage in which there is no copy. */
  fallback?: Pack | object;
  /** A folder in which each last good copy is kept too, so that a service which starts in an outage has it. */
  cacheDir?: string;
  /** Hears of each failure that no caller sees. The default warns on the console. */
  onError?(error: PromptPackError, ref: string): void;
}

export type Freshness =
  | { status: "fresh"; version: VersionSummary }
  | { status: "stale"; version: VersionSummary; error: PromptPackError }
  | { status: "fallback"; version?: undefined; error: PromptPackError };

export type HubRegistry<P extends PromptTypes<P> = UntypedPrompts> = Registry<P> & Readonly<Freshness>;

export interface TextRegistration extends Omit<Registration, "spec"> {
  template: string;
  /** The default is "string". A chat prompt has the template as its one message. */
  kind?: PromptdbSpec["kind"];
  /** The default is "human". */
  role?: PromptdbMessage["role"];
  /** The default is "f-string". */
  templateFormat?: PromptdbSpec["template_format"];
  partialVariables?: PromptdbSpec["partial_variables"];
  metadata?: PromptdbSpec["metadata"];
}

interface Copy {
  registry: Registry & { status: "fresh"; version: VersionSummary };
  pulled: Pulled;
  at: number;
}

/** The last attempt, if it failed for want of a working hub. */
interface Outage {
  error: PromptPackError;
  at: number;
  attempts: number;
}

/** What is known of one reference. */
interface Entry {
  ref: string;
  copy?: Copy;
  outage?: Outage;
  /** Gives the hub's refusal, if it refused. It never rejects, because nobody may be waiting. */
  pending?: Promise<PromptPackError | undefined>;
}

const MOST_ENTRIES = 1000;
const RETRY_MS = 5000;
/** With nothing to serve, the pause before the next attempt starts here, and doubles up to `RETRY_MS`. */
const FIRST_RETRY_MS = 250;
/** A proxy's wrong `Retry-After` must not keep a service on an old copy for days. */
const LONGEST_WAIT_MS = 300_000;
const EXPIRED = Number.NEGATIVE_INFINITY;

/** After the client's own pause, and not before the time that the hub asked for. */
function mayAskAgain({ error, at }: Outage, now: number, pauseMs: number): boolean {
  const askedMs = error instanceof HubError ? (error.retryAfter ?? 0) * 1000 : 0;
  return now - at >= Math.max(Math.min(pauseMs, RETRY_MS), Math.min(askedMs, LONGEST_WAIT_MS));
}

/** A removed prompt or a revoked key is an answer, which no old copy may hide. */
function isRefusal(error: PromptPackError, hasCopy: boolean): boolean {
  if (!(error instanceof HubError) || error.status >= 500 || error.status === 429) return false;
  // A version that does not build, or that has come to need an environment, is the hub's trouble and not the caller's.
  return !(error.code === "hub-invalid" && (hasCopy || error.diagnostics?.length));
}

/** The view shares the registry's prepared prompts. */
const marked = <Mark extends Freshness>(registry: Registry, mark: Mark): Registry & Mark =>
  Object.assign(Object.create(Object.getPrototypeOf(registry)), registry, mark);

/**
 * Prompts for a service: cached, checked, and still there when the hub is not.
 *
 * @example
 * const client = new HubClient({ url, apiKey });
 * const prompts = await client.get("acme/greet:production");
 * const { messages } = prompts.loadWithVars("greet", { name: "Acme" });
 */
export class HubClient {
  /** All else that a hub does. */
  readonly hub: HubApi;
  private readonly hurried: HubApi;
  private readonly entries = new Recent<Entry>(MOST_ENTRIES);
  private readonly fallback: Registry | undefined;
  private readonly disk: DiskCopies | undefined;
  private readonly registryOptions: RegistryOptions;
  private readonly ttlMs: number;
  private readonly env: string | undefined;
  private readonly onError: NonNullable<HubClientOptions["onError"]>;

  constructor(options: HubClientOptions = {}) {
    const { hub, url = "", apiKey, fetch, timeoutMs = 3000, ttlMs = 60_000, fallback } = options;
    const { dialects, onMissing, strict, schemas } = options;
    if (!(ttlMs >= 0)) throw new HubError("hub-invalid", `ttlMs must be 0 or more, not ${ttlMs}.`);
    this.hub = noticingChanges(hub ?? new RemoteHub({ url, apiKey, fetch }), () => this.expireAll());
    this.hurried = hub ?? new RemoteHub({ url, apiKey, fetch, timeoutMs });
    this.registryOptions = { dialects, onMissing, strict, schemas };
    this.fallback = fallback instanceof Registry ? fallback : fallback && new Registry(fallback, this.registryOptions);
    if (options.cacheDir !== undefined)
      this.disk = new DiskCopies(options.cacheDir, [hub ? undefined : baseOf(url), options.env]);
    this.ttlMs = ttlMs;
    this.env = options.env;
    this.onError = options.onError ?? ((error, ref) => console.warn(`promptpack: ${ref}: ${error.message}`));
  }

  /** The prompt or the pack that `ref` selects. Its `status` says where it came from. */
  async get<P extends PromptTypes<P> = UntypedPrompts>(ref: string): Promise<HubRegistry<P>> {
    const entry = this.entries.get(ref) ?? { ref };
    this.entries.set(ref, entry);
    const now = performance.now();
    const ready = this.serve(entry, now);
    if (ready) {
      const isDue = entry.outage
        ? mayAskAgain(entry.outage, now, this.ttlMs / 2)
        : now - (entry.copy?.at ?? 0) >= this.ttlMs / 2;
      if (isDue && !entry.pending) this.renew(entry, true);
      return ready as unknown as HubRegistry<P>;
    }
    const { outage } = entry;
    if (outage && !mayAskAgain(outage, now, FIRST_RETRY_MS * 2 ** (outage.attempts - 1))) throw outage.error;
    const refusal = await (entry.pending ?? this.renew(entry, false));
    const served = entry.outage ? this.serve(entry, performance.now()) : entry.copy?.registry;
    if (!served) throw refusal ?? entry.outage?.error;
    return served as unknown as HubRegistry<P>;
  }

  /** Asks the hub each time. */
  resolve(ref: string): Promise<Version> {
    return this.hub.resolve(ref);
  }

  /** Adds a version from a promptdb spec, even if nothing changed. */
  async register(registration: Registration): Promise<Version> {
    return (await this.hub.publish(toPublishInput(registration))).version;
  }

  registerText(text: TextRegistration): Promise<Version> {
    const { template, kind = "string", role = "human", templateFormat, partialVariables, metadata, ...rest } = text;
    const body = kind === "chat" ? { messages: [{ role, template }] } : { template };
    const spec = { kind, template_format: templateFormat, ...body, partial_variables: partialVariables, metadata };
    return this.register({ ...rest, spec });
  }

  /** What can be given without waiting. Once an outage is known, nobody waits for the hub again. */
  private serve({ copy, outage }: Entry, now: number): HubRegistry | undefined {
    if (copy && now - copy.at < this.ttlMs) return copy.registry;
    if (!outage) return;
    const { error } = outage;
    if (copy) return marked(copy.registry, { status: "stale", version: copy.registry.version, error });
    return this.fallback && marked(this.fallback, { status: "fallback", error });
  }

  /** So that the next `get` sees a change that this client made. Each copy stays, for an outage. */
  private expireAll(): void {
    for (const { ref, copy } of [...this.entries.values()])
      this.entries.set(ref, { ref, copy: copy && { ...copy, at: EXPIRED } });
  }

  private renew(entry: Entry, isBackground: boolean): Promise<PromptPackError | undefined> {
    entry.pending = this.update(entry).then(
      (copy) => {
        Object.assign(entry, { copy, outage: undefined, pending: undefined });
        return undefined;
      },
      async (cause: unknown) => {
        const error =
          cause instanceof PromptPackError
            ? cause
            : new HubError("hub-unavailable", `The hub's answer cannot be used: ${messageOf(cause)}`, { cause });
        const isRefused = isRefusal(error, entry.copy !== undefined);
        if (isRefused && entry.copy) await this.onDisk(entry, "removed", (disk) => disk.remove(entry.ref));
        const attempts = (entry.outage?.attempts ?? 0) + 1;
        const outage = isRefused ? undefined : { error, at: performance.now(), attempts };
        Object.assign(entry, { copy: isRefused ? undefined : entry.copy, outage, pending: undefined });
        const isUnseen = isBackground || (outage && (entry.copy || this.fallback));
        if (isUnseen) queueMicrotask(() => this.onError(error, entry.ref));
        return isRefused ? error : undefined;
      },
    );
    return entry.pending;
  }

  private async update(entry: Entry): Promise<Copy> {
    const { ref } = entry;
    parseReference(ref);
    if (this.disk && !entry.copy && !entry.outage) {
      await this.onDisk(entry, "read", async (disk) => {
        const saved = await disk.read(ref);
        entry.copy = saved && (await this.open(ref, saved, EXPIRED));
      });
    }
    const { copy } = entry;
    const pulled = await this.hurried.pull(ref, { env: this.env });
    const isSame = copy !== undefined && pulled.pack === copy.pulled.pack;
    const next = isSame ? { ...copy, at: performance.now() } : await this.open(ref, pulled, performance.now());
    const before = copy?.registry ?? this.fallback;
    if (before && !isSame) checkStillRenders(before.pack, next.registry.pack, this.registryOptions.dialects);
    // Also for an unchanged pack, because the last write may have failed, or the file may be gone or damaged.
    await this.onDisk(entry, "written", (disk) => disk.write(ref, pulled));
    return next;
  }

  private async open(ref: string, pulled: Pulled, at: number): Promise<Copy> {
    const { version, pack } = pulled;
    // `loadPack` would take a string for a path to open.
    assertPack(pack, `The hub's answer for ${ref}`);
    const integrity = version.kind === "pack" ? version.hash : true;
    const registry = await loadPack(pack, { ...this.registryOptions, integrity });
    return { registry: marked(registry, { status: "fresh", version }), pulled, at };
  }

  /** A disk's failure is reported, and never takes a prompt away. */
  private async onDisk(entry: Entry, verb: string, step: (disk: DiskCopies) => Promise<void>): Promise<void> {
    // An entry that `expireAll` has replaced may hold an answer from before the change.
    if (!this.disk || this.entries.get(entry.ref) !== entry) return;
    await step(this.disk).catch((cause: unknown) => {
      const message = `The copy in cacheDir cannot be ${verb}: ${messageOf(cause)}`;
      queueMicrotask(() => this.onError(new HubError("hub-unavailable", message, { cause }), entry.ref));
    });
  }
}
