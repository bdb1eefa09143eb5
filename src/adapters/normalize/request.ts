import type { JsonSchema, ModelParameters, PackTool, ToolPolicy } from "../../format/index.js";
import type { AssembledPrompt } from "../../runtime/assembled-prompt.js";
import { PromptPackError } from "../../runtime/error.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import type { AdapterOptions } from "../options.js";
import { withoutCacheMarks } from "./cache.js";
import { readTurns } from "./messages.js";
import { describe, type Invalid, type Part, type Placed, splitSystem, type ToolCall, type Turn } from "./turn.js";

export interface Toolbox {
  tools: Required<Pick<PackTool, "name" | "description" | "parameters">>[];
  toolChoice?: ToolPolicy["tool_choice"];
  oneCallPerTurn?: boolean;
}

/** A prompt and a caller's options in the one form that every adapter reads. It shares no object with the prompt. */
export class NormalRequest {
  readonly turns: Turn[];
  readonly outputSchema: JsonSchema | undefined;

  constructor(
    private readonly adapter: string,
    private readonly prompt: AssembledPrompt,
    private readonly options: Partial<AdapterOptions<unknown>>,
    { takesCacheMarks = false } = {},
  ) {
    if (!Array.isArray(prompt?.messages)) {
      throw new PromptPackError("request-invalid", `${adapter} takes a prompt from load() or loadWithVars().`);
    }
    const { input = [], maxTokens } = options ?? {};
    if (typeof input !== "string" && !Array.isArray(input)) this.invalid("input", "is neither a string nor a list");
    if (maxTokens !== undefined && !(Number.isInteger(maxTokens) && maxTokens > 0)) {
      this.invalid("maxTokens", "is not a whole number above 0");
    }
    const inputs = typeof input === "string" ? [{ role: "user", content: input }] : input;
    const turns = readTurns({ messages: prompt.messages, input: inputs }, this.invalid).filter(
      // Providers refuse an empty message, which is what a template gives when its condition is false.
      ({ parts, result }) => parts.length > 0 || result,
    );
    this.turns = takesCacheMarks ? turns : turns.map(withoutCacheMarks);
    this.outputSchema = structuredClone(prompt.outputSchema);
  }

  /** The allowed tools that are not on the blocklist. With none there is no choice, which providers would refuse. */
  toolbox(): Toolbox {
    const { allowedTools, tools: definitions, toolPolicy } = this.prompt;
    const { blocklist = [], tool_choice: toolChoice, max_tool_calls_per_turn } = toolPolicy ?? {};
    const tools = allowedTools.flatMap((name): Toolbox["tools"] => {
      if (blocklist.includes(name)) return [];
      const tool = definitions.find((tool) => tool.name === name);
      if (!tool) return this.unsupported("allowedTools", `the tool "${name}", which the pack does not define`);
      const parameters = structuredClone(tool.parameters) ?? { type: "object", properties: {} };
      return [{ name, description: tool.description, parameters }];
    });
    if (tools.length > 0) return { tools, toolChoice, oneCallPerTurn: max_tool_calls_per_turn === 1 };
    if (toolChoice === "required") this.unsupported("toolPolicy.tool_choice", '"required" with no tools');
    return { tools };
  }

  /** For input that no provider could take, so `onUnsupported` has no say. */
  readonly invalid: Invalid = (path, problem) => {
    const { taskType } = this.prompt;
    const message = `${this.adapter} cannot use prompt "${taskType}": ${path} ${problem}.`;
    throw new PromptPackError("request-invalid", message, { prompt: taskType });
  };

  /** Throws, unless the caller takes it. Gives an empty list, to stand in a `flatMap` for what is left out. */
  unsupported(path: string, what: string): [] {
    const { adapter, prompt } = this;
    const message = `${adapter} cannot send ${what} (${path} of prompt "${prompt.taskType}").`;
    if (!this.options?.onUnsupported) {
      const hint = "Remove it, or pass onUnsupported to go on without it.";
      throw new PromptPackError("request-unsupported", `${message} ${hint}`, { prompt: prompt.taskType });
    }
    this.options.onUnsupported({ adapter, path, message });
    return [];
  }

  unsupportedPart(part: Part, { role }: Turn): [] {
    return this.unsupported(part.path, `${describe(part)} in ${role === "assistant" ? "an" : "a"} ${role} message`);
  }

  /** The model, once it is sure that there is one and something to send to it. */
  checkedModel<Model>(options: AdapterOptions<Model>): Model {
    if (this.turns.length === 0) this.invalid("messages", "is empty, and there is no input");
    return options?.model || this.invalid("the option model", "is missing");
  }

  /** The parameters that are set, under the provider's names. Reports those that it has no name for. */
  parameters<const Name extends string>(names: { [Key in keyof ModelParameters]?: Name }): { [Key in Name]?: number } {
    const { parameters } = this.prompt;
    const values = { ...parameters, max_tokens: this.options?.maxTokens ?? parameters.max_tokens };
    const entries = Object.entries(values).flatMap(([key, value]) => {
      const name = own(names, key);
      // A penalty of 0 asks for nothing.
      if (value == null || (!name && value === 0 && key.endsWith("_penalty"))) return [];
      return name ? [[name, value]] : this.unsupported(`parameters.${key}`, `the parameter ${key}`);
    });
    return Object.fromEntries(entries);
  }

  /** Copies the provider's own fields from a message's metadata or from a part, and reports the others. */
  extras<Kept extends object = object>({ path, extras }: Placed, ...keys: (keyof Kept & string)[]): Kept {
    const entries = Object.entries(extras).flatMap(([key, value]) =>
      (keys as string[]).includes(key)
        ? [[key, structuredClone(value)]]
        : this.unsupported(path, `the metadata "${key}"`),
    );
    return Object.fromEntries(entries);
  }

  /** As `splitSystem`, for models that take no system message in mid-conversation. */
  gatherSystem(): [system: Turn[], conversation: Turn[]] {
    const [system, rest] = splitSystem(this.turns);
    const late = rest.filter(({ role }) => role === "system");
    for (const { path } of late) this.unsupported(path, "a system message in mid-conversation, only at the start");
    return [[...system, ...late], rest.filter(({ role }) => role !== "system")];
  }

  refuseName({ name, path }: Turn): void {
    if (name) this.unsupported(`${path}.name`, "a speaker's name");
  }

  /** For providers that take a call's arguments as an object. */
  argumentsOf(call: ToolCall): Values {
    const problem = `is a call to "${call.name}" whose arguments are not a JSON object`;
    let parsed: unknown;
    try {
      parsed = JSON.parse(call.arguments);
    } catch {
      return this.invalid(call.path, problem);
    }
    return isRecord(parsed) ? parsed : this.invalid(call.path, problem);
  }

  /** For providers that need the name of the tool that a result comes from. */
  toolNameOf({ result, path }: Turn): string {
    return result?.name || this.invalid(path, `is the result of the call "${result?.id}", which no message makes`);
  }
}

/** One text part is sent as a plain string, which every server that imitates a provider takes too. */
export function simplest<Block extends { type: string }>(blocks: Block[]): string | Block[] {
  const [first] = blocks;
  if (!first) return "";
  return blocks.length === 1 && /text$/.test(first.type) && "text" in first && Object.keys(first).length === 2
    ? String(first.text)
    : blocks;
}

export const textOf = (blocks: { text: string }[]): string => blocks.map(({ text }) => text).join("\n\n");

export const CAMEL_CASE_PARAMETERS = {
  temperature: "temperature",
  max_tokens: "maxOutputTokens",
  top_p: "topP",
  top_k: "topK",
  frequency_penalty: "frequencyPenalty",
  presence_penalty: "presencePenalty",
} as const;
