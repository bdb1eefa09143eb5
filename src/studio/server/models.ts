import { environment } from "../../engine/providers/endpoint.js";
import { createProvider, PROVIDERS, type ProviderOptions } from "../../engine/providers/index.js";
import type { Provider } from "../../engine/providers/provider.js";
import type { RetryWait } from "../../engine/providers/retries.js";
import { choice } from "../../hub/shape.js";
import type { Registry } from "../../runtime/registry.js";

/** By provider. A page never names an address or a key, so it cannot send a key anywhere. */
export type ProviderSettings = Partial<Record<string, ProviderOptions>>;

/** The page starts with the first provider, and someone who has set a key most likely wants to use it. */
const KINDS_IN_ORDER = ["hosted", "local", "mock"];

export const usableProviders = (settings: ProviderSettings): string[] =>
  KINDS_IN_ORDER.flatMap((kind) => PROVIDERS.filter((provider) => provider.kind === kind))
    .filter(({ name, needsOneOf }) => settings[name] || !needsOneOf || needsOneOf.some(environment))
    .map(({ name }) => name);

export function providerNamed(name: unknown, settings: ProviderSettings, onRetry: (wait: RetryWait) => void): Provider {
  const known = choice(...usableProviders(settings)).check(name, "provider");
  return createProvider(known, { ...settings[known], onRetry });
}

/** Finds a prompt among those of git's last commit. It gives nothing for one that is newer. */
export type CommittedPrompts = (now: { registry: Registry; taskType: string }) => Registry | undefined;

/** What the calls that ask a model need from whoever started the studio. */
export interface Surroundings {
  providers: ProviderSettings;
  lastCommit(env: string | undefined): Promise<CommittedPrompts>;
}
