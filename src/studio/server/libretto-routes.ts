import type { Hono } from "hono";
import { HubError } from "../../client/hub-error.js";
import { type Engine, exportJson, loadRegistry } from "../../engine/engine.js";
import { createProvider } from "../../engine/providers/index.js";
import type { Provider } from "../../engine/providers/provider.js";
import type { PromptState } from "../../format/index.js";
import { OBJECT, optional } from "../../hub/shape.js";
import { LINE } from "../../hub/store/input.js";
import type { Values } from "../../runtime/values.js";
import { failureOf, type Guard, readInput } from "./calls.js";
import type { ProviderSettings } from "./models.js";

/** By promptlibretto's own settings. The Ollama provider reads OLLAMA_URL and OLLAMA_CHAT_PATH itself. */
function providerOf(settings: ProviderSettings): Provider {
  const { PROMPT_ENGINE_MOCK: mock = "" } = process.env;
  return /^(?:1|true|yes|on)$/i.test(mock) ? createProvider("mock") : createProvider("ollama", settings.ollama);
}

/** Only an object is taken, because `loadRegistry` reads a string as a path. */
const engineOf = (input: Values, provider?: Provider): Engine =>
  loadRegistry(OBJECT.check(input.registry, "registry"), { provider });

const argumentsOf = ({ state, route, seed }: Values) =>
  [
    (state ?? {}) as PromptState,
    { route: optional(LINE).check(route, "route"), seed: seed as number | undefined },
  ] as const;

/** promptlibretto's three routes, with its bodies and its statuses. */
export function addLibrettoRoutes(app: Hono, needToken: Guard, settings: ProviderSettings): void {
  const handlers: Record<string, (input: Values, signal: AbortSignal) => unknown> = {
    load: (input) => JSON.parse(exportJson(engineOf(input))),
    hydrate: (input) => ({ prompt: engineOf(input).hydrate(...argumentsOf(input)) }),
    async generate(input, signal) {
      const [state, options] = argumentsOf(input);
      const {
        text,
        accepted,
        prompt,
        route = null,
        reason = null,
        usage = null,
        timing = null,
      } = await engineOf(input, providerOf(settings)).run(state, {
        ...options,
        signal,
        model: optional(LINE).check(input.model, "model"),
      });
      return { text, accepted, prompt, route, reason, usage, timing };
    },
  };
  for (const [name, handle] of Object.entries(handlers)) {
    app.post(`/api/registry/${name}`, async ({ req }) => {
      try {
        if (name === "generate") needToken(req);
        return Response.json(await handle(await readInput(req), req.raw.signal));
      } catch (error) {
        const { status, code, detail } = failureOf(error);
        const isRefusal = error instanceof HubError && status !== 422;
        return Response.json(
          { code, detail },
          { status: isRefusal ? status : status === 500 || code.startsWith("provider-") ? 500 : 400 },
        );
      }
    });
  }
  app.get("/health", (context) => context.json({ status: "ok" }));
}
