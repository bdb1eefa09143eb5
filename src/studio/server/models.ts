import { CompileError } from "../../compiler/index.js";
import { dialects } from "../../compiler/service.js";
import { Engine } from "../../engine/engine.js";
import { environment } from "../../engine/providers/endpoint.js";
import { createProvider, PROVIDERS, type ProviderOptions } from "../../engine/providers/index.js";
import type { Provider } from "../../engine/providers/provider.js";
import type { PromptState } from "../../format/index.js";
import { invalid } from "../../hub/errors.js";
import { choice, optional, TEXT } from "../../hub/shape.js";
import { LINE } from "../../hub/store/input.js";
import { Registry } from "../../runtime/registry.js";
import type { Values } from "../../runtime/values.js";
import type { GenerationEvent, Subject } from "../api.js";
import type { ProjectState } from "./project.js";

/** By provider. A page never names an address or a key, so it cannot send a key anywhere. */
export type ProviderSettings = Partial<Record<string, ProviderOptions>>;

/** The page starts with the first provider, and someone who has set a key most likely wants to use it. */
const KINDS_IN_ORDER = ["hosted", "local", "mock"];

export const usableProviders = (settings: ProviderSettings): string[] =>
  KINDS_IN_ORDER.flatMap((kind) => PROVIDERS.filter((provider) => provider.kind === kind))
    .filter(({ name, needsOneOf }) => settings[name] || !needsOneOf || needsOneOf.some(environment))
    .map(({ name }) => name);

const providerNamed = (name: unknown, settings: ProviderSettings): Provider => {
  const known = choice(...usableProviders(settings)).check(name, "provider");
  return createProvider(known, settings[known]);
};

export async function* generate(
  state: ProjectState,
  subject: Subject,
  input: Values,
  settings: ProviderSettings,
  signal: AbortSignal,
): AsyncGenerator<GenerationEvent> {
  const { pack, name, diagnostics } = state.preview(subject);
  if (!pack)
    throw diagnostics.length > 0
      ? new CompileError(diagnostics)
      : invalid("Only a prompt or a fragment can be sent to a model.");
  const engine = new Engine(new Registry(pack, { dialects }), {
    prompt: name,
    provider: providerNamed(input.provider, settings),
  });
  const options = {
    model: optional(LINE).check(input.model, "model"),
    route: optional(LINE).check(input.route, "route"),
    input: optional(TEXT).check(input.input, "input"),
    seed: input.seed as number | undefined,
    signal,
  };
  for await (const chunk of engine.stream((input.state ?? {}) as PromptState, options)) {
    if (!chunk.done) {
      yield { delta: chunk.delta };
      continue;
    }
    const { raw: _raw, ...result } = chunk.result;
    yield { result };
  }
}
