import type {
  Generation,
  JsonSchema,
  MediaReference,
  ModelSettings,
  PackMedia,
  PackTool,
  PackValidator,
  Role,
  ToolSettings,
} from "../format/index.js";

export interface MessagePart {
  /** text, image, audio, video or document. */
  type: string;
  text?: string;
  media?: MediaReference;
  /** A provider should cache the prompt up to the end of this part. `{{cache "above"}}` sets it. */
  cache?: boolean;
}

export interface Message {
  role: Role;
  content: string | MessagePart[];
  name?: string;
  metadata?: Record<string, unknown>;
}

/** Everything in a result that no variable changes. */
export type PromptSettings = Omit<AssembledPrompt, "systemPrompt" | "messages" | "usesTools">;

/** A prompt with its values filled in, ready for a model. All but `messages` is shared between calls, and frozen. */
export class AssembledPrompt {
  declare readonly taskType: string;
  declare readonly version: string;
  /** The prompt's content hash. Packs from other compilers have none. */
  declare readonly hash: string | undefined;
  /** The text of the system message, or "" if there is none. */
  declare readonly systemPrompt: string;
  declare readonly messages: Message[];
  declare readonly allowedTools: string[];
  /** The definitions of those allowed tools that the pack has. */
  declare readonly tools: PackTool[];
  declare readonly toolPolicy: ToolSettings | undefined;
  /** The prompt's `parameters`, with the override's changes. */
  declare readonly parameters: ModelSettings;
  /** The prompt's `generation`, with the override's changes. In a request, it wins over `parameters`. */
  declare readonly generation?: Generation & ModelSettings;
  declare readonly validators: PackValidator[];
  declare readonly media: PackMedia | undefined;
  declare readonly outputSchema: JsonSchema | undefined;
  /** The key of the model override that applied. */
  declare readonly override: string | undefined;
  /** Under `strict`, the keys of all its overrides, so that an adapter can tell that the wrong one applied. */
  declare readonly overrideKeys?: string[];

  // Field by field, because a spread would cost more than the rest of a render.
  constructor(settings: PromptSettings, systemPrompt: string, messages: Message[]) {
    this.taskType = settings.taskType;
    this.version = settings.version;
    this.hash = settings.hash;
    this.systemPrompt = systemPrompt;
    this.messages = messages;
    this.allowedTools = settings.allowedTools;
    this.tools = settings.tools;
    this.toolPolicy = settings.toolPolicy;
    this.parameters = settings.parameters;
    this.generation = settings.generation;
    this.validators = settings.validators;
    this.media = settings.media;
    this.outputSchema = settings.outputSchema;
    this.override = settings.override;
    this.overrideKeys = settings.overrideKeys;
  }

  usesTools(): boolean {
    return this.allowedTools.length > 0;
  }
}
