import type { Freshness } from "./hub-client.js";

/** The parts of an assembled prompt that name it. */
interface NamedPrompt {
  taskType: string;
  version: string;
  hash: string | undefined;
}

/**
 * OpenTelemetry attributes that say which prompt a model was sent. `source` is what `HubClient.get` gave, and adds where
 * the prompt came from.
 *
 * @example
 * const prompts = await client.get("acme/triage:production");
 * const prompt = prompts.loadWithVars("triage", { company: "Acme" });
 * span.setAttributes(promptAttributes(prompt, prompts));
 */
export function promptAttributes(prompt: NamedPrompt, source?: Readonly<Freshness>): Record<string, string> {
  const version = source?.version;
  return {
    "gen_ai.prompt.name": prompt.taskType,
    "gen_ai.prompt.version": prompt.version,
    ...(prompt.hash !== undefined && { "promptpack.prompt.hash": prompt.hash }),
    ...(source && { "promptpack.hub.status": source.status }),
    ...(version && { "promptpack.hub.ref": `${version.namespace}/${version.name}:${version.version}` }),
  };
}
