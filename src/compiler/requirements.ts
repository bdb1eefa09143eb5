import type { ProviderRequirement, Requirements } from "../format/index.js";

/** The main model's key, which a pack need not declare. */
export const DEFAULT_PROVIDER = "default";

export type Requirement = Exclude<ProviderRequirement, string> & { required: boolean };

/** The providers that a pack needs, each written out in full. */
export const requiredProviders = (requires: Requirements | undefined): Requirement[] =>
  (requires?.providers ?? []).map((provider) =>
    typeof provider === "string"
      ? { key: provider, role: "llm", required: true }
      : { ...provider, required: provider.required ?? true },
  );

/** For prompts that are built apart from their project, and so without its `requires`. */
export function impliedRequirements(keys: (string | undefined)[]): Requirements | undefined {
  const providers = [...new Set(keys.flatMap((key) => key ?? []))].sort();
  return providers.length > 0 ? { providers } : undefined;
}
