import { withFields } from "../../adapters/settings.js";
import { laterPolicy, type ToolLimits } from "../../adapters/tool-loop.js";
import { CompileError } from "../../compiler/index.js";
import { dialects } from "../../compiler/service.js";
import { Engine } from "../../engine/engine.js";
import { type Provider, type ProviderRequest, supportsStreaming } from "../../engine/providers/provider.js";
import type { PromptState } from "../../format/index.js";
import { invalid } from "../../hub/errors.js";
import { choice, list, OBJECT, optional, TEXT } from "../../hub/shape.js";
import { LINE } from "../../hub/store/input.js";
import { compact } from "../../runtime/objects.js";
import { Registry } from "../../runtime/registry.js";
import type { Values } from "../../runtime/values.js";
import type { GenerationEvent, Subject } from "../api.js";
import { emitted } from "./emitted.js";
import { hubPrompt } from "./from-hub.js";
import { providerNamed, type Surroundings } from "./models.js";
import type { ProjectState } from "./project.js";

const MOST_TURNS = 10_000;

async function promptOf(state: ProjectState, subject: Subject, given: unknown, { lastCommit }: Surroundings) {
  const version = optional(choice("edited", "saved", "committed")).check(given, "version") ?? "edited";
  const { pack, name, diagnostics } = state.preview(version === "saved" ? { ...subject, edits: {} } : subject);
  if (!pack || name === undefined)
    throw diagnostics.length > 0
      ? new CompileError(diagnostics)
      : invalid("Only a prompt or a fragment can be sent to a model.");
  const now = { registry: new Registry(pack, { dialects }), taskType: name };
  if (version !== "committed") return now;
  const registry = subject.id.startsWith("fragment:") ? undefined : (await lastCommit(subject.env))(now);
  if (!registry) throw invalid(`The last commit has no prompt "${name}".`);
  return { registry, taskType: name };
}

/** Only these, so that a page cannot put fields of its own into a provider's request. */
function changedSettings(given: unknown): Values {
  const { temperature, max_tokens, top_p, seed, reasoning } = optional(OBJECT).check(given, "settings") ?? {};
  return compact({ temperature, max_tokens, top_p, seed, reasoning });
}

/** The rounds of tool calls since the user last spoke. */
function toolUseOf(turns: Values[]): ToolLimits {
  const since = turns.slice(turns.findLastIndex(({ role }) => role === "user") + 1);
  const count = (wanted: string): number => since.filter(({ role }) => role === wanted).length;
  return { rounds: count("assistant"), calls: count("tool") };
}

/** The page plays the tools, so each round is a call of its own. Its request is still the one of the engine's loop. */
function inRound(request: ProviderRequest, used: ToolLimits): ProviderRequest {
  if (used.calls === 0) return request;
  const { prompt } = request;
  return { ...request, prompt: { ...prompt, toolPolicy: laterPolicy(prompt, used) } };
}

const adjusted = (provider: Provider, adjust: (request: ProviderRequest) => ProviderRequest): Provider => ({
  name: provider.name,
  fixedModel: provider.fixedModel,
  generate: (request, context) => provider.generate(adjust(request), context),
  stream: supportsStreaming(provider) ? (request, context) => provider.stream(adjust(request), context) : undefined,
});

/** Streams the next answer of a conversation. */
export const generate = (
  state: ProjectState,
  subject: Subject,
  input: Values,
  surroundings: Surroundings,
  signal: AbortSignal,
): AsyncGenerator<GenerationEvent> =>
  emitted(async (emit) => {
    const { registry, taskType } = input.pack
      ? hubPrompt(input.pack)
      : await promptOf(state, subject, input.version, surroundings);
    const turns = Array.isArray(input.input) ? list(OBJECT, MOST_TURNS).check(input.input, "input") : undefined;
    const settings = changedSettings(input.settings);
    const provider = adjusted(
      providerNamed(input.provider, surroundings.providers, (retry) => emit({ retry })),
      (request) => ({ ...inRound(request, toolUseOf(turns ?? [])), settings: withFields(request.settings, settings) }),
    );
    const engine = new Engine(registry, {
      prompt: taskType,
      provider,
      onUnsupported: ({ message }) => emit({ warning: message }),
    });
    const options = {
      model: optional(LINE).check(input.model, "model"),
      route: optional(LINE).check(input.route, "route"),
      input: turns ?? optional(TEXT).check(input.input, "input"),
      seed: input.seed as number | undefined,
      signal,
    };
    for await (const chunk of engine.stream((input.state ?? {}) as PromptState, options)) {
      if (chunk.done) {
        const { raw: _raw, ...result } = chunk.result;
        emit({ result });
      } else emit({ delta: chunk.delta });
    }
  });
