import type { Pack, PromptdbMessage, PromptdbSpec } from "../format/index.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { loadPack } from "../runtime/load-pack.js";
import type { RegistryOptions } from "../runtime/options.js";
import { assertPack } from "../runtime/pack.js";
import type { PromptTypes, UntypedPrompts } from "../runtime/prompt-types.js";
import { Registry } from "../runtime/registry.js";
import type { HubApi, Version, VersionSummary } from "./api.js";
import { HubError } from "./hub-error.js";
import { Recent } from "./recent.js";
import { formatReference, parseReference } from "./reference.js";
import { type Registration, toPublishInput } from "./registration.js";
import { RemoteHub } from "./remote-hub.js";
import type { RemoteHubOptions } from "./transport.js";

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

/** What is known of one reference. */
interface Entry {
  ref: string;
  copy?: { registry: Registry & { status: "fresh"; version: VersionSummary }; pack: Pack; at: number };
  /** The last attempt, if it failed for want of a working hub. */
  outage?: { error: PromptPackError; at: number };
  /** Gives the hub's refusal, if it refused. It never rejects, because nobody may be waiting. */
  pending?: Promise<PromptPackError | undefined>;
}

const MOST_ENTRIES = 1000;
const RETRY_MS = 5000;

/** The view shares the registry's prepared prompts. */
const marked = <Mark extends Freshness>(registry: Registry, mark: Mark): Registry & Mark =>
  Object.assign(Object.create(Object.getPrototypeOf(registry)), registry, mark);

/** Prompts for a service: cached, checked, and still there when the hub is not. */
export class HubClient {
  /** All else that a hub does. */
  readonly hub: HubApi;
  private readonly hurried: HubApi;
  private readonly entries = new Recent<Entry>(MOST_ENTRIES);
  private readonly fallback: Registry | undefined;
  private readonly registryOptions: RegistryOptions;
  private readonly ttlMs: number;
  private readonly env: string | undefined;
  private readonly onError: NonNullable<HubClientOptions["onError"]>;

  constructor(options: HubClientOptions = {}) {
    const { hub, url = "", apiKey, fetch, timeoutMs = 3000, ttlMs = 60_000, fallback } = options;
    const { dialects, onMissing, strict, schemas } = options;
    if (!(ttlMs >= 0)) throw new HubError("hub-invalid", `ttlMs must be 0 or more, not ${ttlMs}.`);
    this.hub = hub ?? new RemoteHub({ url, apiKey, fetch });
    this.hurried = hub ?? new RemoteHub({ url, apiKey, fetch, timeoutMs });
    this.registryOptions = { dialects, onMissing, strict, schemas };
    this.fallback = fallback instanceof Registry ? fallback : fallback && new Registry(fallback, this.registryOptions);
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
      const [since = 0, pause] = entry.outage
        ? [entry.outage.at, Math.min(RETRY_MS, this.ttlMs / 2)]
        : [entry.copy?.at, this.ttlMs / 2];
      if (now - since >= pause && !entry.pending) this.renew(entry, true);
      return ready as unknown as HubRegistry<P>;
    }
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
    const { version } = await this.hub.publish(toPublishInput(registration));
    const name = formatReference(version.namespace, version.name);
    // So that the next `get` sees it. A copy stays, for an outage.
    for (const { ref, copy } of [...this.entries.values()].filter(({ ref }) => ref.trim().split(/[:@]/)[0] === name))
      this.entries.set(ref, { ref, copy: copy && { ...copy, at: Number.NEGATIVE_INFINITY } });
    return version;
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

  private renew(entry: Entry, isBackground: boolean): Promise<PromptPackError | undefined> {
    entry.pending = this.pull(entry).then(
      (copy) => {
        Object.assign(entry, { copy, outage: undefined, pending: undefined });
        return undefined;
      },
      (cause: unknown) => {
        const error =
          cause instanceof PromptPackError
            ? cause
            : new HubError("hub-unavailable", `The hub's answer cannot be used: ${messageOf(cause)}`, { cause });
        // A removed prompt or a revoked key is an answer, which no old copy may hide.
        // A version that does not build for its environment is the hub's trouble, and not the caller's.
        const isRefusal =
          error instanceof HubError && error.status < 500 && error.status !== 429 && !error.diagnostics?.length;
        const outage = isRefusal ? undefined : { error, at: performance.now() };
        Object.assign(entry, { copy: isRefusal ? undefined : entry.copy, outage, pending: undefined });
        const isUnseen = isBackground || (outage && (entry.copy || this.fallback));
        if (isUnseen) queueMicrotask(() => this.onError(error, entry.ref));
        return isRefusal ? error : undefined;
      },
    );
    return entry.pending;
  }

  private async pull({ ref, copy }: Entry): Promise<Entry["copy"]> {
    parseReference(ref);
    const { version, pack } = await this.hurried.pull(ref, { env: this.env });
    const at = performance.now();
    if (pack === copy?.pack) return { ...copy, at };
    // `loadPack` would take a string for a path to open.
    assertPack(pack, `The hub's answer for ${ref}`);
    const integrity = version.kind === "pack" ? version.hash : true;
    const registry = await loadPack(pack, { ...this.registryOptions, integrity });
    return { registry: marked(registry, { status: "fresh", version }), pack, at };
  }
}
