import type { Unsupported } from "../adapters/options.js";
import type { Settings } from "../engine/hydrator.js";
import { createProvider, PROVIDER_NAMES } from "../engine/providers/index.js";
import type { Provider } from "../engine/providers/provider.js";
import { UsageError } from "./command.js";
import type { ProviderFlags } from "./flags.js";
import { printProblem } from "./output.js";

/** The provider that `--provider` names, else the one in the prompt's `generation`. */
export function providerFrom({ provider, baseUrl }: ProviderFlags, settings: Settings = {}): Provider {
  const name = provider ?? settings.provider;
  if (name !== undefined) return createProvider(name, { baseUrl });
  throw new UsageError("No provider is named.", `Pass --provider with one of ${PROVIDER_NAMES.join(", ")}.`);
}

const warned = new Set<string>();

/** An engine's `onUnsupported` that warns once of each thing. */
export function warnUnsupported({ message }: Unsupported): void {
  if (!warned.has(message)) printProblem("warning", `${message} The request goes without it.`);
  warned.add(message);
}
