import type { AdapterOptions, Unsupported } from "../../adapters/options.js";
import { AssembledPrompt, type PromptSettings } from "../../runtime/assembled-prompt.js";
import { PromptPackError } from "../../runtime/error.js";
import type { ProviderContext, ProviderRequest } from "./provider.js";

/** Turns a provider's requests into the two arguments of its adapter. */
export class AdapterInput {
  private readonly warned = new Set<string>();

  constructor(private readonly provider: string) {}

  prompt({ prompt, settings }: ProviderRequest): AssembledPrompt {
    const { timeout_ms: _, ...parameters } = settings;
    const { taskType = "prompt", tools = [], allowedTools = tools.map(({ name }) => name) } = prompt;
    const fields: Partial<PromptSettings> = { ...prompt, taskType, tools, allowedTools, parameters };
    return new AssembledPrompt(fields as PromptSettings, "", prompt.messages);
  }

  options({ model, prompt }: ProviderRequest, context: ProviderContext | undefined): AdapterOptions {
    if (!model) {
      const message = `The provider "${this.provider}" needs a model. Name one in the call, or in the prompt's generation.`;
      throw new PromptPackError("request-invalid", message, { prompt: prompt.taskType });
    }
    // The same prompt should run on any provider, so a setting only draws a warning. Lost content is an error.
    const byDefault = ({ path, message }: Unsupported): void => {
      if (!path.startsWith("parameters.")) {
        const hint = "Remove it, or pass onUnsupported to go on without it.";
        throw new PromptPackError("request-unsupported", `${message} ${hint}`, { prompt: prompt.taskType });
      }
      if (!this.warned.has(message)) console.warn(`promptpack: ${message} The request goes without it.`);
      this.warned.add(message);
    };
    return { model, onUnsupported: context?.onUnsupported ?? byDefault };
  }
}
