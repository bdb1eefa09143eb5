import type { Unsupported } from "../adapters/options.js";
import type { Settings } from "../engine/hydrator.js";
import { createProvider, PROVIDER_NAMES, type ProviderOptions } from "../engine/providers/index.js";
import type { Provider } from "../engine/providers/provider.js";
import { compact } from "../runtime/objects.js";
import { UsageError } from "./command.js";
import type { ProviderFlags } from "./flags.js";
import { printProblem } from "./output.js";

function headerOf(flag: string): [name: string, value: string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s.exec(flag) ?? [];
  // The flag is not repeated in the error, since it often holds a key.
  if (!name) throw new UsageError("--header needs a name, a colon and a value.", 'Write --header "X-Team: support".');
  return [name, value?.trim() ?? ""];
}

/** Only the options whose flags are given. */
export const providerOptionsFrom = ({ baseUrl, header, proxy, maxTokensField }: ProviderFlags): ProviderOptions =>
  compact({
    baseUrl,
    headers: header?.length ? Object.fromEntries(header.map(headerOf)) : undefined,
    proxy,
    maxTokensField,
  });

/** The provider that `--provider` names, else the one in the prompt's `generation`. */
export function providerFrom(flags: ProviderFlags, settings: Settings = {}): Provider {
  const name = flags.provider ?? settings.provider;
  if (name !== undefined) return createProvider(name, providerOptionsFrom(flags));
  throw new UsageError("No provider is named.", `Pass --provider with one of ${PROVIDER_NAMES.join(", ")}.`);
}

const warned = new Set<string>();

/** An engine's `onUnsupported` that warns once of each thing. */
export function warnUnsupported({ message }: Unsupported): void {
  if (!warned.has(message)) printProblem("warning", `${message} The request goes without it.`);
  warned.add(message);
}
