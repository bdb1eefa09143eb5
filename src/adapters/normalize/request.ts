import type { JsonSchema, ToolPolicy } from "../../format/index.js";
import type { AssembledPrompt } from "../../runtime/assembled-prompt.js";
import { PromptPackError } from "../../runtime/error.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { fitSettings } from "../models/fit-settings.js";
import { fitSchema, fitTool, type Tool } from "../models/fit-tools.js";
import {
  limitCacheMarks,
  shortenCallIds,
  withoutPrefill,
  withSystemInPlace,
  withTextsForClaude,
} from "../models/fit-turns.js";
import { identifyModel, type KnownModel, type ModelMaker, modelNameOf } from "../models/identify.js";
import { type ModelRules, rulesFor } from "../models/rules.js";
import type { AdapterOptions } from "../options.js";
import { type Effort, type Reasoning, type RequestSettings, requestSettings, type SettingName } from "../settings.js";
import { toStrictSchema } from "../strict-schema.js";
import { withoutCacheMarks } from "./cache.js";
import { readTurns } from "./messages.js";
import { checkOverride } from "./override.js";
import { Reporter } from "./reporter.js";
import { describe, isNative, type Part, type Placed, splitSystem, type ToolCall, type Turn } from "./turn.js";

export interface Toolbox {
  tools: Tool[];
  toolChoice?: ToolPolicy["tool_choice"];
  /** The one tool that the model must call. `toolChoice` is then `required`. */
  toolName?: string;
  oneCallPerTurn?: boolean;
}

export interface Target {
  /** Whose API it is, and so whose model rules apply. `any` is a library that calls many. */
  api?: ModelMaker | "any";
  /** The default is what the model's rules say. */
  takesCacheMarks?: boolean;
}

type SettingNames = { [Key in SettingName]?: string };
type Renamed<Names extends SettingNames> = {
  -readonly [Key in keyof Names & SettingName as Names[Key] & string]?: RequestSettings[Key];
};

/** Fields that change nothing of what a model reads, so a provider that lacks them just goes without. */
const HARMLESS_EXTRAS = ["cache_control", "citations", "title"];

/**
 * A prompt and a caller's options in the one form that every adapter reads, fitted to the model's rules.
 * It shares no object with the prompt.
 */
export class NormalRequest extends Reporter {
  readonly turns: Turn[];
  readonly outputSchema: JsonSchema | undefined;
  /** Only a model of the API's own maker is known, since another's is behind a gateway that has its own rules. */
  readonly model: KnownModel | undefined;
  readonly rules: ModelRules;
  /** A library or a gateway may itself leave out a setting that the model refuses, so that is only a warning. */
  private readonly isIndirect: boolean;
  private fittedSettings: RequestSettings | undefined;

  constructor(
    adapter: string,
    private readonly prompt: AssembledPrompt,
    private readonly options: Partial<AdapterOptions<unknown>>,
    target: Target = {},
  ) {
    super(adapter, prompt?.taskType, options?.onUnsupported);
    if (!Array.isArray(prompt?.messages)) {
      throw new PromptPackError("request-invalid", `${adapter} takes a prompt from load() or loadWithVars().`);
    }
    const { model, maxTokens } = options ?? {};
    if (maxTokens !== undefined && !(Number.isInteger(maxTokens) && maxTokens > 0)) {
      this.invalid("maxTokens", "is not a whole number above 0");
    }
    const name = modelNameOf(model);
    if (name) checkOverride(prompt, name, this.invalid);
    const known = identifyModel(name);
    this.model = target.api === "any" || target.api === known?.maker ? known : undefined;
    this.rules = rulesFor(this.model);
    this.isIndirect = target.api === "any" || !!this.model?.isBehindGateway;
    this.turns = this.fitTurns(this.readTurns(), target);
    this.outputSchema = structuredClone(prompt.outputSchema);
  }

  private readTurns(): Turn[] {
    const { input = [] } = this.options ?? {};
    if (typeof input !== "string" && !Array.isArray(input)) this.invalid("input", "is neither a string nor a list");
    const inputs = typeof input === "string" ? [{ role: "user", content: input }] : input;
    const turns = readTurns({ messages: this.prompt.messages, input: inputs }, this.invalid);
    const isSent = (part: Part): boolean => !isNative(part) || !part.isBookkeeping || part.adapter === this.adapter;
    for (const turn of turns) turn.parts = turn.parts.filter(isSent);
    // Providers refuse an empty message, which is what a template gives when its condition is false.
    return turns.filter(({ parts, result, extras }) => parts.length > 0 || result || extras.audio);
  }

  private fitTurns(read: Turn[], { api, takesCacheMarks = this.rules.takesCacheMarks }: Target): Turn[] {
    const { rules } = this;
    const refuse = (path: string, what: string): void => void this.refused(path, what);
    let turns = takesCacheMarks ? read : read.map(withoutCacheMarks);
    if (api === "anthropic" || this.model?.maker === "anthropic") turns = withTextsForClaude(turns);
    if (rules.mostCacheMarks) limitCacheMarks(turns, rules.mostCacheMarks, (path, what) => this.warn(path, what));
    // A library has its own way with the order of messages, and its caller may add more.
    if (api === "any") return turns;
    if (rules.longestCallId) shortenCallIds(turns, rules.longestCallId);
    turns = withSystemInPlace(turns, rules, refuse);
    // The caller may add the user's turn to the finished request, so this is an error only under `strict`.
    const isHeard = this.prompt.overrideKeys !== undefined || this.options?.onUnsupported !== undefined;
    return rules.refusesPrefill && isHeard ? withoutPrefill(turns, refuse) : turns;
  }

  /** As `unsupported`, for what only this model refuses. */
  refused(path: string, what: string): [] {
    return this.unsupported(path, `${what} to ${modelNameOf(this.options.model)}`);
  }

  /** The allowed tools that are not on the blocklist. With none there is no choice, which providers would refuse. */
  toolbox({ hasStrictMode = false } = {}): Toolbox {
    const { allowedTools, toolPolicy } = this.prompt;
    const { blocklist = [], tool_choice: toolChoice, tool_name: toolName, max_tool_calls_per_turn } = toolPolicy ?? {};
    const { mostTools = Infinity } = this.rules;
    const allowed = allowedTools.filter((name) => !blocklist.includes(name));
    if (allowed.length > mostTools) this.refused("allowedTools", `more than ${mostTools} tools`);
    const isStrict = hasStrictMode && !!this.options?.strictTools;
    const tools = allowed.slice(0, mostTools).flatMap((name) => this.tool(name, isStrict) ?? []);
    if (tools.length === 0) {
      if (toolChoice === "required") this.unsupported("toolPolicy.tool_choice", '"required" with no tools');
      return { tools };
    }
    const oneCallPerTurn = max_tool_calls_per_turn === 1;
    if (toolChoice === "required" && !this.canDemandCall(tools, toolName)) return { tools, oneCallPerTurn };
    return { tools, toolChoice, toolName, oneCallPerTurn };
  }

  private tool(name: string, isStrict: boolean): Tool | undefined {
    const defined = this.prompt.tools.find((tool) => tool.name === name);
    if (!defined) return void this.unsupported("allowedTools", `the tool "${name}", which the pack does not define`);
    const path = `tools.${name}`;
    const parameters = structuredClone(defined.parameters) ?? { type: "object", properties: {} };
    const tool = fitTool({ name, description: defined.description, parameters }, this.rules, (what) =>
      this.refused(path, `a tool with ${what}`),
    );
    if (!tool || !isStrict) return tool;
    const strict = toStrictSchema(tool.parameters);
    if (!strict) this.unsupported(path, "this tool in strict mode, which needs a type for each value and no free keys");
    return strict ? { ...tool, parameters: strict as Tool["parameters"] } : tool;
  }

  private canDemandCall(tools: Tool[], toolName: string | undefined): boolean {
    const { refusesForcedTools, budgetIsExclusive } = this.rules;
    const path = "toolPolicy.tool_choice";
    if (toolName !== undefined && !tools.some(({ name }) => name === toolName)) {
      this.unsupported(path, `a demand for the tool "${toolName}", which is not among those that are sent`);
    } else if (refusesForcedTools) {
      if (this.isIndirect) this.warn(path, `a demand for a tool call to ${modelNameOf(this.options.model)}`);
      else this.refused(path, "a demand for a tool call");
    } else if (budgetIsExclusive && typeof this.settings.reasoning === "number") {
      this.refused(path, "a demand for a tool call together with reasoning");
    } else return true;
    return false;
  }

  /** The output schema, for an API that hands it straight to the model. */
  checkedOutputSchema({ tools }: Toolbox): JsonSchema | undefined {
    const { outputSchema, rules } = this;
    const refuse = (what: string): undefined => void this.refused("outputSchema", what);
    if (!outputSchema) return undefined;
    if (this.isIndirect) return outputSchema;
    if (rules.refusesOutputSchema) return refuse("an output schema");
    if (rules.refusesOutputSchemaWithTools && tools.length > 0) return refuse("an output schema together with tools");
    return fitSchema(outputSchema, rules, refuse);
  }

  unsupportedPart(part: Part, { role }: Turn): [] {
    return this.unsupported(part.path, `${describe(part)} in ${role === "assistant" ? "an" : "a"} ${role} message`);
  }

  /** The model, once it is sure that there is one and something to send to it. */
  checkedModel<Model>(options: AdapterOptions<Model>): Model {
    if (this.turns.length === 0) this.invalid("messages", "is empty, and there is no input");
    return options?.model || this.invalid("the option model", "is missing");
  }

  /** The prompt's merged settings, as far as the model takes them. */
  get settings(): RequestSettings {
    if (this.fittedSettings) return this.fittedSettings;
    const asked = structuredClone(requestSettings(this.prompt));
    asked.max_tokens = this.options?.maxTokens ?? asked.max_tokens;
    this.fittedSettings = fitSettings(asked, this.rules, (name, what, beside) => {
      // The caller may still turn off, in the finished request, reasoning that is on by default.
      const mayBeTaken = beside !== undefined && (asked[beside] === undefined || this.isFromGeneration(beside));
      this.refuseSetting(name, `${what} to ${modelNameOf(this.options.model)}`, this.isIndirect || mayBeTaken);
    });
    return this.fittedSettings;
  }

  private isFromGeneration(name: string): boolean {
    const value = own(this.prompt.generation, name);
    return value !== undefined && JSON.stringify(value) !== JSON.stringify(own(this.prompt.parameters, name));
  }

  /** `generation` is written for whichever provider the engine is given, so what it alone sets is only a warning. */
  refuseSetting(name: string, what = `the parameter ${name}`, isWarning = false): [] {
    if (this.isFromGeneration(name)) return this.warn(`generation.${name}`, what);
    return isWarning ? this.warn(`parameters.${name}`, what) : this.unsupported(`parameters.${name}`, what);
  }

  /** The settings that are set, under the provider's names. Reports those that it has no name for. */
  parameters<const Names extends SettingNames>(names: Names): Renamed<Names> {
    const { provider_options: _, ...settings } = this.settings;
    const entries = Object.entries(settings).flatMap(([key, value]) => {
      const name = own(names as SettingNames, key);
      // A penalty of 0 asks for nothing.
      if (value === undefined || (!name && value === 0 && key.endsWith("_penalty"))) return [];
      return name ? [[name, value]] : this.refuseSetting(key);
    });
    return Object.fromEntries(entries);
  }

  /** For an API that has no field for a number of reasoning tokens. */
  effortOf(reasoning: Reasoning | undefined): Effort | undefined {
    if (typeof reasoning !== "number") return reasoning;
    return void this.refuseSetting("reasoning", "a number of reasoning tokens instead of an effort");
  }

  /** The `provider_options` under the first of these names that has any. `withFields` lays them over a request. */
  providerOptions(...providers: string[]): Values | undefined {
    return providers.map((provider) => own(this.settings.provider_options, provider)).find(isRecord);
  }

  /** Copies the provider's own fields from a message's metadata or from a part, and reports the others. */
  extras<Kept extends object = object>({ path, extras }: Placed, ...keys: (keyof Kept & string)[]): Kept {
    const entries = Object.entries(extras).flatMap(([key, value]) => {
      if ((keys as string[]).includes(key)) return [[key, structuredClone(value)]];
      return HARMLESS_EXTRAS.includes(key) ? [] : this.unsupported(path, `the metadata "${key}"`);
    });
    return Object.fromEntries(entries);
  }

  /** As `splitSystem`, for an API that takes no system message in mid-conversation. */
  gatherSystem(): [system: Turn[], conversation: Turn[]] {
    const refuse = (path: string, what: string): void => void this.unsupported(path, what);
    return splitSystem(withSystemInPlace(this.turns, { lateSystem: "never" }, refuse));
  }

  /** The part as it came, if it came from this adapter's SDK. */
  nativeBlock<Block>(part: Part): Block | undefined {
    return isNative(part) && part.adapter === this.adapter ? (part.block as Block) : undefined;
  }

  /** The fields of a message or a call that this adapter's SDK wrote. */
  original({ original }: Placed): Values | undefined {
    return structuredClone(original?.[this.adapter]);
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
  stop: "stopSequences",
  seed: "seed",
  reasoning: "reasoning",
} as const;
