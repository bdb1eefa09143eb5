import type { Generation, ModelSettings } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { withoutNulls } from "../runtime/settings.js";
import { isRecord, own, type Values } from "../runtime/values.js";

/** Every setting that can reach a model. */
export type RequestSettings = Omit<ModelSettings, "top_k"> & Pick<Generation, "top_k" | "repeat_penalty">;
export type SettingName = keyof RequestSettings;
export type Reasoning = NonNullable<ModelSettings["reasoning"]>;
export type Effort = Exclude<Reasoning, number>;

type Layers = Pick<AssembledPrompt, "parameters" | "generation">;

/** `parameters`, then `generation`. The engine, the studio and every adapter start from this. */
export const mergedSettings = ({ parameters, generation }: Layers): Generation & RequestSettings =>
  withoutNulls({ ...parameters, ...generation });

/** The merged settings, less those that only the engine reads. */
export function requestSettings(prompt: Layers): RequestSettings {
  const { provider, model, timeout_ms, retries, max_prompt_chars, ...settings } = mergedSettings(prompt);
  return settings;
}

/** Lays `fields` over a request. Objects are merged key by key, so `reasoning.summary` leaves `reasoning.effort` alone. */
export function withFields<Request extends object>(request: Request, fields: Values | undefined): Request {
  const merged = Object.entries(fields ?? {}).map(([key, value]) => {
    const old = own(request, key);
    return [key, isRecord(old) && isRecord(value) ? withFields(old, value) : value];
  });
  return { ...request, ...Object.fromEntries(merged) };
}
