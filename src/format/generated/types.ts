// Generated from src/format/shapes by `npm run generate`.

/** The kind of value that callers pass. */
export type VariableType = "string" | "number" | "boolean" | "object" | "array";

/** Limits on a value, checked on every render. */
export type Validation = {
  /** A regular expression that a string must match. */
  pattern?: string;
  /** The fewest characters of a string, or items of an array. */
  min_length?: number;
  /** The most characters of a string, or items of an array. */
  max_length?: number;
  /** The smallest number allowed. */
  minimum?: number;
  /** The largest number allowed. */
  maximum?: number;
  /** The only values allowed. */
  enum?: unknown[];
};

/** A value that callers pass. */
export type PackVariable = {
  /** The name that templates use. */
  name: string;
  /** The kind of value. One that promptpack does not know is not enforced. */
  type: VariableType;
  /** Whether callers must give it. */
  required: boolean;
  /** The value used when the caller gives none. */
  default?: unknown;
  /** What the variable holds. */
  description?: string;
  /** A sample value, for readers and tools. */
  example?: unknown;
  /** Limits on a value, checked on every render. */
  validation?: Validation;
  /** Where a host runtime finds the value. */
  binding?: { [key: string]: unknown };
};

/** How the model may use its tools. */
export type ToolPolicy = {
  /** Whether the model may, must or must not call a tool. */
  tool_choice?: "auto" | "required" | "none";
  /** The most rounds of tool calls in one turn. */
  max_rounds?: number;
  /** The most tool calls in one turn. */
  max_tool_calls_per_turn?: number;
  /** Tools that the model must never get. */
  blocklist?: string[];
};

/** The stages that a host runtime runs the prompt through. */
export type Pipeline = {
  /** The stages, in order. */
  stages: string[];
  /** Settings for stages. */
  middleware?: Array<{
    /** Its name. */
    type: string;
    /** Its settings. */
    config?: { [key: string]: unknown };
  }>;
};

/** Sampling settings for the model. */
export type ModelParameters = {
  /** Randomness, from 0 to 2. */
  temperature?: number;
  /** The longest answer, in tokens. */
  max_tokens?: number;
  /** Nucleus sampling, from 0 to 1. */
  top_p?: number;
  /** Sample from this many tokens only. */
  top_k?: number | null;
  /** Discourages frequent tokens, from -2 to 2. */
  frequency_penalty?: number;
  /** Discourages repeated tokens, from -2 to 2. */
  presence_penalty?: number;
};

/** A check on the model's answer. */
export type PackValidator = {
  /** The check to run, such as banned_words, max_length, regex or json_schema. */
  type: string;
  /** The check's settings. */
  params?: { [key: string]: unknown };
  /** A name that governance refers to it by, unique in the pack. */
  id?: string;
  /** Whether the check runs. The default is true. */
  enabled?: boolean;
  /** Deprecated. With false, a violation is reported and the answer is still accepted. */
  fail_on_violation?: boolean;
  /** What to say on a violation. */
  message?: string;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** An evaluation that a host runtime runs. */
export type PackEval = {
  /** A name that is unique among its neighbours. */
  id: string;
  /** The kind of evaluation, which the host runtime defines. */
  type: string;
  /** When it runs. */
  trigger: "every_turn" | "on_session_complete" | "sample_turns" | "sample_sessions" | "on_conversation_complete" | "on_workflow_step";
  /** What it measures. */
  description?: string;
  /** The share that a sampling trigger takes. */
  sample_percentage?: number;
  /** Whether it runs. The default is true. */
  enabled?: boolean;
  /** The evaluation's settings. */
  params?: { [key: string]: unknown };
  /** The metric that receives the result. */
  metric?: {
    /** The metric's name. */
    name: string;
    /** The metric's kind. */
    type: "gauge" | "counter" | "histogram" | "boolean";
    /** The values that it can take. */
    range?: {
      /** The lowest value. */
      min?: number;
      /** The highest value. */
      max?: number;
      [key: string]: unknown;
    };
    [key: string]: unknown;
  };
  /** What counts as a pass. */
  threshold?: { [key: string]: unknown };
  /** What to report on a failure. */
  message?: string;
  /** Conditions under which it runs. */
  when?: { [key: string]: unknown };
  /** Groups that it belongs to. */
  groups?: string[];
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** How the prompt fared on one model. */
export type TestedModel = {
  /** Who serves the model. */
  provider: string;
  /** The model's name. */
  model: string;
  /** The day of the test, as YYYY-MM-DD. */
  date: string;
  /** The share of runs that passed, from 0 to 1. */
  success_rate?: number;
  /** Mean tokens per run. */
  avg_tokens?: number;
  /** Mean cost per run, in US dollars. */
  avg_cost?: number;
  /** Mean time per run, in milliseconds. */
  avg_latency_ms?: number;
  /** Remarks on the test. */
  notes?: string;
};

/** What changes for one model. The template is prefix + (replacement, else base) + suffix. */
export type ModelOverride = {
  /** A template to put before the system template. */
  system_template_prefix?: string;
  /** A template that replaces the system template. */
  system_template?: string;
  /** A template to put after the system template. */
  system_template_suffix?: string;
  /** Sampling settings for the model. */
  parameters?: ModelParameters;
};

/** A piece of media. Give exactly one of file_path, url and base64. */
export type MediaReference = {
  /** A file, relative to the prompt's file. */
  file_path?: string;
  /** The address of the media. */
  url?: string;
  /** The media's bytes, in base64. */
  base64?: string;
  /** The media type, such as image/png. */
  mime_type: string;
  /** How closely the model looks at an image. */
  detail?: "low" | "high" | "auto";
  /** What the media shows. */
  caption?: string;
};

/** One part of a message: text, or a piece of media. */
export type ContentPart = {
  /** text, image, audio, video or document. */
  type: string;
  /** The words of a text part. */
  text?: string;
  /** A piece of media. Give exactly one of file_path, url and base64. */
  media?: MediaReference;
};

/** A sample message, as documentation. */
export type MultimodalExample = {
  /** The example's name. */
  name: string;
  /** What it shows. */
  description?: string;
  /** Who sends it. */
  role: "user" | "assistant" | "system";
  /** Its content. */
  parts: ContentPart[];
};

/** The images, audio, video and documents that the prompt takes. */
export type PackMedia = {
  /** Whether the prompt takes media. */
  enabled: boolean;
  /** The kinds of media it takes. */
  supported_types?: string[];
  /** Limits on images. */
  image?: {
    /** The largest file, in megabytes. */
    max_size_mb?: number;
    /** The formats accepted. */
    allowed_formats?: Array<"jpeg" | "jpg" | "png" | "webp" | "gif" | "bmp">;
    /** How closely the model looks by default. */
    default_detail?: "low" | "high" | "auto";
    /** Whether each image needs a caption. */
    require_caption?: boolean;
    /** The most images in one message. */
    max_images_per_msg?: number;
  };
  /** Limits on audio. */
  audio?: {
    /** The largest file, in megabytes. */
    max_size_mb?: number;
    /** The formats accepted. */
    allowed_formats?: Array<"mp3" | "wav" | "opus" | "flac" | "m4a" | "aac" | "ogg">;
    /** The longest recording, in seconds. */
    max_duration_sec?: number;
    /** Whether the media must come with its metadata. */
    require_metadata?: boolean;
  };
  /** Limits on video. */
  video?: {
    /** The largest file, in megabytes. */
    max_size_mb?: number;
    /** The formats accepted. */
    allowed_formats?: Array<"mp4" | "webm" | "mov" | "avi" | "mkv">;
    /** The longest recording, in seconds. */
    max_duration_sec?: number;
    /** Whether the media must come with its metadata. */
    require_metadata?: boolean;
  };
  /** Limits on documents. */
  document?: {
    /** The largest file, in megabytes. */
    max_size_mb?: number;
    /** The formats accepted. */
    allowed_formats?: string[];
    /** The most pages. */
    max_pages?: number;
    /** Whether the media must come with its metadata. */
    require_metadata?: boolean;
    /** How the content is read. */
    extraction_mode?: "text" | "structured" | "raw";
  };
  /** Sample messages. */
  examples?: MultimodalExample[];
  [key: string]: unknown;
};

/** One prompt. */
export type PackPrompt = {
  /** The slug of its task type. */
  id: string;
  /** Its name, for people. */
  name: string;
  /** What it is for. */
  description?: string;
  /** Its version. */
  version: string;
  /** The template of the system message. */
  system_template: string;
  /** The values that callers pass. */
  variables?: PackVariable[];
  /** The names of the tools that the model may call. */
  tools?: string[];
  /** How the model may use its tools. */
  tool_policy?: ToolPolicy;
  /** The stages that a host runtime runs the prompt through. */
  pipeline?: Pipeline;
  /** Sampling settings for the model. */
  parameters?: ModelParameters;
  /** Checks on the answer. */
  validators?: PackValidator[];
  /** Evaluations. */
  evals?: PackEval[];
  /** Results of tests. */
  tested_models?: TestedModel[];
  /** Changes for particular models, by name or glob. */
  model_overrides?: { [key: string]: ModelOverride };
  /** The images, audio, video and documents that the prompt takes. */
  media?: PackMedia;
  /** The key, in requires.providers, of the provider that runs it. */
  provider?: string;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** What a call of the tool can affect. A model never sees it. */
export type ActionScope = {
  /** Whether it reads, writes, or acts outside your systems. */
  effect?: "read" | "write" | "external";
  /** Whether a call can be undone. */
  reversibility?: "reversible" | "compensable" | "irreversible";
  /** The kinds of data that it touches, as terms or as free text. */
  data_classes?: string[];
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** A function that the model may call. */
export type PackTool = {
  /** The name that the model calls it by. */
  name: string;
  /** What it does, for the model. */
  description: string;
  /** The JSON Schema of its arguments. */
  parameters?: {
    /** Always object. */
    type: "object";
    /** The arguments, by name. */
    properties: { [key: string]: { [key: string]: unknown } };
    /** The arguments that the model must give. */
    required?: string[];
    [key: string]: unknown;
  };
  /** What a call of the tool can affect. A model never sees it. */
  action_scope?: ActionScope;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** The cost of one run. */
export type CostEstimate = {
  /** The lowest cost, in US dollars. */
  min_cost_usd?: number;
  /** The highest cost, in US dollars. */
  max_cost_usd?: number;
  /** The mean cost, in US dollars. */
  avg_cost_usd?: number;
  [key: string]: unknown;
};

/** What people declare about the agent. It changes nothing that a model reads. */
export type Governance = {
  /** The address that each prefix of a term stands for. */
  vocabularies?: { [key: string]: string };
  /** What the agent is built for. */
  intended_purpose?: string;
  /** Uses that are likely and not allowed. */
  foreseeable_misuse?: string[];
  /** How far it acts without a person. */
  autonomy_level?: "suggests" | "acts_with_approval" | "acts_with_oversight" | "acts_autonomously";
  /** The team or role that answers for it. */
  accountable_owner?: string;
  /** The organisation's role, as a term such as eu-aiact:AIDeployer or as free text. */
  operator_role?: string;
  /** Its class of risk, as a term such as eu-aiact:AIDeployer or as free text. */
  risk_classification?: string;
  /** The sectors that it is built for, as terms or as free text. */
  intended_deployment_contexts?: string[];
  /** What it does that may bring duties, as terms or as free text. */
  capabilities?: string[];
  /** Where it may run. */
  approved_environments?: string[];
  /** Whether it must tell people that it is an AI. */
  requires_ai_disclosure?: boolean;
  /** What it must not share with whatever produces its input. */
  independent_of?: {
    /** What must differ. */
    axes: Array<"model" | "provider" | "tools" | "prompts" | "accountable_owner">;
    /** Whether a host refuses to run it otherwise. */
    enforcement?: "strict" | "advisory";
  };
  /** Its duties. */
  obligations?: Array<{
    /** A name that is unique among the obligations. */
    id: string;
    /** The duty, as a term such as eu-aiact:AIDeployer or as free text. */
    obligation: string;
    /** What brings the duty about. */
    applies_to?: {
      /** A capability, as a term such as eu-aiact:AIDeployer or as free text. */
      capability?: string;
      /** A class of data, as a term such as eu-aiact:AIDeployer or as free text. */
      data_class?: string;
      /** A class of risk, as a term such as eu-aiact:AIDeployer or as free text. */
      risk_classification?: string;
    };
    /** How the duty is met. */
    controls: Array<{
      /** A field of this governance that is filled in. */
      field?: string;
      /** The id of a validator of the pack. */
      validator?: string;
      /** The id of an eval of the pack. */
      eval?: string;
      /** A control outside the pack, in words. */
      external?: string;
    }>;
    /** Remarks, such as the article that it comes from. */
    note?: string;
    /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
    extensions?: { [key: string]: unknown };
  }>;
  /** Its recurring checks. */
  reviews?: Array<{
    /** A name that is unique among the reviews. */
    id: string;
    /** The kind of review, as a term such as eu-aiact:AIDeployer or as free text. */
    type: string;
    /** The time between two reviews. */
    cadence: string;
    /** The team or role that carries it out. */
    owner: string;
    /** The ids of the obligations that it serves. */
    satisfies?: string[];
    /** The id of an eval that it uses. */
    eval?: string;
    /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
    extensions?: { [key: string]: unknown };
  }>;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** A JSON Schema. */
export type JsonSchema = { [key: string]: unknown };

/** More about the variable of this name, or all of it if the public format cannot spell the name. */
export type VariableExtension = {
  /** The variable's name. */
  name: string;
  /** The kind of value that callers pass. */
  type?: VariableType;
  /** Whether callers must give it. */
  required?: boolean;
  /** The value used when the caller gives none. */
  default?: unknown;
  /** What the variable holds. */
  description?: string;
  /** A sample value, for readers and tools. */
  example?: unknown;
  /** Limits on a value, checked on every render. */
  validation?: Validation;
  /** Found in a template, not declared: its type is not enforced. */
  inferred?: boolean;
  /** Only some branches print it: it may be absent until one does. */
  needed?: boolean;
  /** Set at build time: its default is its value, whatever callers pass. */
  fixed?: boolean;
  /** A JSON Schema. */
  schema?: JsonSchema;
  /** Where a host runtime finds the value. */
  binding?: { [key: string]: unknown };
  /** The values that select a fragment. */
  choices?: unknown[];
};

/** A place for messages that the caller passes, such as the conversation so far. */
export type Placeholder = {
  /** The variable that holds the messages. */
  placeholder: string;
  /** Whether the caller may leave it out. The default is false. */
  optional?: boolean;
  /** If the message before this place is the user's, the messages go before that one. */
  before_user?: boolean;
};

/** Who speaks. */
export type Role = "system" | "user" | "assistant" | "tool";

/** The template gives a list of messages: its role lines start them, as in Prompty. */
export type ChatRules = {
  /** The version of Prompty whose rules apply: 1 or 2. */
  version: number;
  /** The variables that are no text. */
  inputs?: { [key: string]: "thread" | "image" | "audio" | "file" };
};

/** A template in the pack's own syntax, or in a dialect. */
export type PackTemplate = string | {
  /** jinja2, f-string or mustache. */
  dialect: string;
  /** The template's text. */
  source: string;
  /** The files that it includes, imports or extends, by name. */
  files?: { [key: string]: string };
  /** The template gives a list of messages: its role lines start them, as in Prompty. */
  chat?: ChatRules;
};

/** One part of a message. Its text, and its media's url or base64, are templates. */
export type PackPart = {
  /** text, image, audio, video or document. */
  type: string;
  /** A template in the pack's own syntax, or in a dialect. */
  text?: PackTemplate;
  /** A piece of media. Give exactly one of file_path, url and base64. */
  media?: MediaReference;
};

/** One message of a chat prompt. */
export type PackMessage = {
  /** Who speaks. */
  role: Role;
  /** Its text or parts. The one message without content stands for system_template. */
  content?: PackPart[] | PackTemplate;
  /** The speaker's name. */
  name?: string;
  /** Data that travels with the message. */
  metadata?: { [key: string]: unknown };
  /** The role as the source spelled it, if that differs. */
  source_role?: string;
  /** Its place among the finished messages, where a placeholder makes that vary. */
  at?: number;
  /** The blank space around its markers is kept, and a text that is all blank is left out. */
  verbatim?: boolean;
};

/** A message or a placeholder. */
export type PackEntry = Placeholder | PackMessage;

/** Settings that replace others. Null removes one. */
export type SettingChanges = {
  /** Randomness, from 0 to 2. */
  temperature?: null | number;
  /** The longest answer, in tokens. */
  max_tokens?: null | number;
  /** Nucleus sampling, from 0 to 1. */
  top_p?: null | number;
  /** Sample from this many tokens only. */
  top_k?: null | number | null;
  /** Discourages frequent tokens, from -2 to 2. */
  frequency_penalty?: null | number;
  /** Discourages repeated tokens, from -2 to 2. */
  presence_penalty?: null | number;
  /** The answer ends before the first of these texts. */
  stop?: null | string[];
  /** Asks for the same answer to the same request. */
  seed?: null | number;
  /** How much the model thinks before it answers: none, low, medium, high, or a number of tokens. */
  reasoning?: null | number | "none" | "low" | "medium" | "high";
  /** Fields that are merged into one provider's request as they are, by the provider's name. */
  provider_options?: null | { [key: string]: { [key: string]: unknown } };
};

/** All the settings for the model. */
export type ModelSettings = {
  /** Randomness, from 0 to 2. */
  temperature?: number;
  /** The longest answer, in tokens. */
  max_tokens?: number;
  /** Nucleus sampling, from 0 to 1. */
  top_p?: number;
  /** Sample from this many tokens only. */
  top_k?: number | null;
  /** Discourages frequent tokens, from -2 to 2. */
  frequency_penalty?: number;
  /** Discourages repeated tokens, from -2 to 2. */
  presence_penalty?: number;
  /** The answer ends before the first of these texts. */
  stop?: string[];
  /** Asks for the same answer to the same request. */
  seed?: number;
  /** How much the model thinks before it answers: none, low, medium, high, or a number of tokens. */
  reasoning?: number | "none" | "low" | "medium" | "high";
  /** Fields that are merged into one provider's request as they are, by the provider's name. */
  provider_options?: { [key: string]: { [key: string]: unknown } };
};

/** How the model may use its tools. */
export type ToolSettings = {
  /** Whether the model may, must or must not call a tool. */
  tool_choice?: "auto" | "required" | "none";
  /** The most rounds of tool calls in one turn. */
  max_rounds?: number;
  /** The most tool calls in one turn. */
  max_tool_calls_per_turn?: number;
  /** Tools that the model must never get. */
  blocklist?: string[];
  /** The one tool that the model must call. */
  tool_name?: string;
};

/** One choice. Any other field holds text or a list, for a token to name. */
export type SectionItem = {
  /** The name that selects it. */
  id?: string;
  /** The name that tokens find it by, and that selects it if it has no id. */
  name?: string;
  /** For a runtime injection: the sections that stay while it is active. */
  include_sections?: string[];
  [key: string]: unknown;
};

/** A part of the prompt, with the items to choose from. */
export type Section = {
  /** Whether exactly one item is used, rather than any number. The default is true. */
  required?: boolean;
  /** The choices. */
  items: SectionItem[];
  /** The names that its texts fill in where they have {name}. */
  template_vars?: string[];
  /** Their default values. */
  template_var_defaults?: { [key: string]: unknown };
  /** The text of sentiment.scale, with {value} and {emotion}. */
  scale_template?: string;
  /** An item, or for an optional section a list of them. */
  selected?: string | string[];
  /** Whether one item is picked at random by default. */
  section_random?: boolean;
  /** For each list field by default: all, none, index:N or random:K. */
  array_modes?: { [key: string]: string };
  /** The slider's default value. */
  slider?: number;
  /** Whether the slider is rolled from 1 to 10 by default. */
  slider_random?: boolean;
};

/** How the engine calls a model. These win over parameters. */
export type Generation = {
  /** The provider that the command line uses if none is named. */
  provider?: string;
  /** The model to use if the caller names none. */
  model?: string;
  /** Randomness. */
  temperature?: number;
  /** The longest answer, in tokens. */
  max_tokens?: number;
  /** Nucleus sampling, from 0 to 1. */
  top_p?: number;
  /** Sample from this many tokens only. */
  top_k?: number;
  /** Discourages repetition. Only Ollama takes it. */
  repeat_penalty?: number;
  /** How long one attempt may take, in milliseconds. */
  timeout_ms?: number;
  /** The attempts in all, while the answer is rejected. */
  retries?: number;
  /** The longest prompt that is sent, in characters. */
  max_prompt_chars?: number;
};

/** How the engine cleans and checks an answer. */
export type OutputPolicySpec = {
  /** Openings to remove, in any case. */
  strip_prefixes?: string[];
  /** Regular expressions whose matches are removed. */
  strip_patterns?: string[];
  /** Whether runs of spaces and blank lines become one. */
  collapse_whitespace?: boolean;
  /** Text to add at the end. */
  append_suffix?: string;
  /** The fewest characters. */
  min_length?: number;
  /** The most characters. A longer answer is cut. */
  max_length?: number;
  /** Text that rejects the answer. */
  forbidden_substrings?: string[];
  /** Regular expressions that reject the answer. */
  forbidden_patterns?: string[];
  /** Regular expressions that the answer must match. */
  require_patterns?: string[];
};

/** What changes when the caller names this route. */
export type Route = {
  /** The tokens that make up the prompt: section, section.field or section[token]. */
  assembly_order?: string[];
  /** How the engine calls a model. These win over parameters. */
  generation?: Generation;
  /** How the engine cleans and checks an answer. */
  output_policy?: OutputPolicySpec;
};

/** Facts about the prompt, for people and tools. */
export type PromptMetadata = {
  /** The subject area, such as customer-support. */
  domain?: string;
  /** Words to search by. */
  tags?: string[];
  /** The cost of one run. */
  cost_estimate?: CostEstimate;
  /** The main language, such as en. */
  language?: string;
  /** Figures from test runs. */
  performance?: {
    /** Mean time per run, in milliseconds. */
    avg_latency_ms?: number;
    /** The 95th percentile of time per run, in milliseconds. */
    p95_latency_ms?: number;
    /** Mean tokens per run. */
    avg_tokens?: number;
    /** The share of runs that passed, from 0 to 1. */
    success_rate?: number;
  };
  /** What changed in each version. */
  changelog?: Array<{
    /** The version that brought it. */
    version: string;
    /** The day, as YYYY-MM-DD. */
    date: string;
    /** Who made it. */
    author?: string;
    /** What changed. */
    description: string;
  }>;
  [key: string]: unknown;
};

/** What the public format has no place for in a prompt. */
export type PromptExtension = {
  /** The hash of the prompt, its tools and this extension. */
  hash?: string;
  /** A hash of the order of keys in its schemas, its defaults and its tools' schemas. */
  key_order?: string;
  /** The source's version, where that is no semantic version. */
  label?: string;
  /** Additions to the prompt's variables. */
  variables?: VariableExtension[];
  /** The messages, in order. Without this, system_template is the only one. */
  messages?: PackEntry[];
  /** Additions to model overrides. */
  overrides?: { [key: string]: {
    /** The messages, in order. Without this, system_template is the only one. */
    messages?: PackEntry[];
    /** Settings that replace others. Null removes one. */
    parameters?: SettingChanges;
  } };
  /** All the settings for the model. */
  parameters?: ModelSettings;
  /** How the model may use its tools. */
  tool_policy?: ToolSettings;
  /** A JSON Schema. */
  output_schema?: JsonSchema;
  /** The parts that the prompt is assembled from, by name. */
  sections?: { [key: string]: Section };
  /** The tokens that make up the prompt: section, section.field or section[token]. */
  assembly_order?: string[];
  /** Other orders and settings, by name. */
  routes?: { [key: string]: Route };
  /** How the engine calls a model. These win over parameters. */
  generation?: Generation;
  /** How the engine cleans and checks an answer. */
  output_policy?: OutputPolicySpec;
  /** The texts of the sections are templates, which are rendered after the assembly. */
  sections_are_templates?: boolean;
  /** The names of the fragments that were inlined. */
  fragments?: string[];
  /** Facts about the prompt, for people and tools. */
  metadata?: PromptMetadata;
  /** The namespace, labels and annotations of the source manifest. */
  manifest?: { [key: string]: unknown };
  /** allowed_formats in full, for media whose list the public format cannot hold. */
  media_formats?: { [key: string]: string[] };
  /** Fields of evals that the public format lacks, by id. */
  evals?: { [key: string]: { [key: string]: unknown } };
  [key: string]: unknown;
};

/** What promptpack adds to the public format. */
export type PackExtension = {
  /** The version of this extension. */
  format: number;
  /** Format 1 would hold the pack if its rejecting validators said fail_on_violation: true. */
  only_for_validators?: boolean;
  /** The hash of the pack. */
  integrity?: string;
  /** A hash of the order of keys in all the pack's schemas and defaults. */
  key_order?: string;
  /** The config's version, where that is no semantic version. */
  label?: string;
  /** Additions to prompts, by task type. */
  prompts?: { [key: string]: PromptExtension };
  /** Fields of evals that the public format lacks, by id. */
  evals?: { [key: string]: { [key: string]: unknown } };
  [key: string]: unknown;
};

/** How the pack was built. */
export type CompilationInfo = {
  /** The compiler's name and version. */
  compiled_with: string;
  /** The time of the build, in RFC 3339. */
  created_at: string;
  /** The major version of the format. */
  schema: string;
  /** Where the sources are. */
  source?: string;
  [key: string]: unknown;
};

/** One state of a workflow. */
export type WorkflowState = {
  /** The task type of the prompt that runs here. */
  prompt_task?: string;
  /** What happens here. */
  description?: string;
  /** The next state for each event. Only a terminal state can do without. */
  on_event?: { [key: string]: string };
  /** Whether the conversation is kept. */
  persistence?: "transient" | "persistent";
  /** Who drives the state. */
  orchestration?: "internal" | "external" | "hybrid" | "composition";
  /** Who has the next turn after the state is entered. The default is user. */
  control?: "user" | "agent";
  /** The composition that runs here, in place of a prompt. */
  composition?: string;
  /** A pattern for the skills offered here, or none. */
  skills?: string;
  /** Whether the workflow ends here. */
  terminal?: boolean;
  /** How often the state may be entered. */
  max_visits?: number;
  /** The state to go to after that. */
  on_max_visits?: string;
  /** Values that are kept between visits, which templates read as {{artifacts.name}}. */
  artifacts?: { [key: string]: {
    /** Its media type. */
    type: string;
    /** What it holds. */
    description?: string;
    /** What a new value does to the old one. */
    mode?: "replace" | "append";
  } };
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** A state machine over the pack's prompts. */
export type Workflow = {
  /** The version of the workflow format. */
  version: number;
  /** The first state. */
  entry: string;
  /** The states, by name. */
  states: { [key: string]: WorkflowState };
  /** Settings for the runtime that executes it. */
  engine?: { [key: string]: unknown };
};

/** Prompts that other agents can call. */
export type Agents = {
  /** The member that takes incoming requests. */
  entry: string;
  /** The agents, by task type. */
  members: { [key: string]: {
    /** What it does. */
    description?: string;
    /** Words to find it by. */
    tags?: string[];
    /** The media types that it reads. */
    input_modes?: string[];
    /** The media types that it writes. */
    output_modes?: string[];
    /** The workflow state that it starts in. */
    state?: string;
    /** What people declare about the agent. It changes nothing that a model reads. */
    governance?: Governance;
    /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
    extensions?: { [key: string]: unknown };
  } };
};

/** Instructions that an agent loads when it needs them. */
export type Skill = string | {
  /** Its folder, relative to the config. */
  path: string;
  /** Whether it is loaded from the start. */
  preload?: boolean;
} | {
  /** Its name. */
  name: string;
  /** When to use it. */
  description: string;
  /** What the agent should do. */
  instructions: string;
};

/** A condition on earlier results. */
export type Predicate = {
  /** The conditions. */
  all_of: Predicate[];
  [key: string]: unknown;
} | {
  /** The conditions. */
  any_of: Predicate[];
  [key: string]: unknown;
} | {
  not: Predicate;
  [key: string]: unknown;
} | {
  /** A reference to the value to test. */
  path: string;
  /** Whether it must exist. */
  exists: boolean;
  [key: string]: unknown;
} | {
  /** A reference to the value to test. */
  path: string;
  /** How to compare. */
  op: "equals" | "not_equals" | "in" | "not_in" | "less_than" | "less_than_or_equals" | "greater_than" | "greater_than_or_equals";
  /** With what. */
  value: unknown;
  [key: string]: unknown;
};

/** One step of a composition. */
export type Step = {
  /** A name that is unique in the composition. */
  id: string;
  /** What the step does. */
  kind: "prompt";
  /** Why it is there. */
  description?: string;
  /** Steps that must finish first. */
  depends_on?: string[];
  /** Additions to the step. */
  modifiers?: {
    /** Retries. */
    retry?: {
      /** The most attempts. */
      max_attempts?: number;
      [key: string]: unknown;
    };
    /** The ids of evals to run on the result. */
    eval?: string[];
    [key: string]: unknown;
  };
  /** The task type of the prompt to run. */
  prompt_task: string;
  /** What the prompt receives. */
  input?: string | { [key: string]: unknown };
  /** A reference to the schema of the result. */
  output_schema?: string;
  /** The key, in requires.providers, of the provider that runs it. */
  provider?: string;
  [key: string]: unknown;
} | {
  /** A name that is unique in the composition. */
  id: string;
  /** What the step does. */
  kind: "agent";
  /** Why it is there. */
  description?: string;
  /** Steps that must finish first. */
  depends_on?: string[];
  /** Additions to the step. */
  modifiers?: {
    /** Retries. */
    retry?: {
      /** The most attempts. */
      max_attempts?: number;
      [key: string]: unknown;
    };
    /** The ids of evals to run on the result. */
    eval?: string[];
    [key: string]: unknown;
  };
  /** The task type of the prompt to run. */
  prompt_task: string;
  /** What the prompt receives. */
  input?: string | { [key: string]: unknown };
  /** A reference to the schema of the result. */
  output_schema?: string;
  /** The key, in requires.providers, of the provider that runs it. */
  provider?: string;
  /** The tools that the agent may call. */
  tools?: string[];
  /** When the agent stops: give max_steps, tool_called or both. */
  termination: {
    /** After this many steps. */
    max_steps?: number;
    /** After this tool. */
    tool_called?: string;
    [key: string]: unknown;
  };
  [key: string]: unknown;
} | {
  /** A name that is unique in the composition. */
  id: string;
  /** What the step does. */
  kind: "tool";
  /** Why it is there. */
  description?: string;
  /** Steps that must finish first. */
  depends_on?: string[];
  /** Additions to the step. */
  modifiers?: {
    /** Retries. */
    retry?: {
      /** The most attempts. */
      max_attempts?: number;
      [key: string]: unknown;
    };
    /** The ids of evals to run on the result. */
    eval?: string[];
    [key: string]: unknown;
  };
  /** The tool to call. */
  tool: string;
  /** Its arguments. */
  args?: { [key: string]: unknown };
  [key: string]: unknown;
} | {
  /** A name that is unique in the composition. */
  id: string;
  /** What the step does. */
  kind: "branch";
  /** Why it is there. */
  description?: string;
  /** Steps that must finish first. */
  depends_on?: string[];
  /** Additions to the step. */
  modifiers?: {
    /** Retries. */
    retry?: {
      /** The most attempts. */
      max_attempts?: number;
      [key: string]: unknown;
    };
    /** The ids of evals to run on the result. */
    eval?: string[];
    [key: string]: unknown;
  };
  /** A condition on earlier results. */
  predicate: Predicate;
  /** The step to take if it holds. */
  then: string;
  /** The step to take if not. */
  else?: string;
  [key: string]: unknown;
} | {
  /** A name that is unique in the composition. */
  id: string;
  /** What the step does. */
  kind: "parallel";
  /** Why it is there. */
  description?: string;
  /** Steps that must finish first. */
  depends_on?: string[];
  /** Additions to the step. */
  modifiers?: {
    /** Retries. */
    retry?: {
      /** The most attempts. */
      max_attempts?: number;
      [key: string]: unknown;
    };
    /** The ids of evals to run on the result. */
    eval?: string[];
    [key: string]: unknown;
  };
  /** Steps that run side by side. */
  branches: Step[];
  /** How the results are joined. */
  reduce: {
    /** The way to join them. */
    strategy: string;
    /** The name of the joined result. */
    into: string;
    [key: string]: unknown;
  };
  [key: string]: unknown;
};

/** A graph of steps that turns an input into an output. */
export type Composition = {
  /** The version of the composition format. */
  version: 1;
  /** What it does. */
  description?: string;
  /** A reference to the schema of its input. */
  input_schema?: string;
  /** A reference to the schema of its output. */
  output_schema?: string;
  /** The step whose result is the output. */
  output?: string;
  /** The steps, in order. */
  steps: Step[];
  /** Settings for the runtime that executes it. */
  engine?: { [key: string]: unknown };
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** A model that the host must supply. */
export type ProviderRequirement = string | {
  /** The name that the host binds. The main model is default. */
  key: string;
  /** The kind of model, such as llm, embedding, tts, stt, image or inference. */
  role: string;
  /** Whether the pack cannot run without it. The default is true. */
  required?: boolean;
  /** What it is for. */
  description?: string;
  /** What the provider should be able to do. */
  capabilities?: {
    /** The kinds of content that it must take. */
    modalities?: string[];
    /** The smallest context window, in tokens. */
    min_context_tokens?: number;
    /** Whether it must call tools. */
    tool_use?: boolean;
    /** Whether it must answer to a schema. */
    structured_output?: boolean;
    /** The length of its vectors. */
    embedding_dimensions?: number;
    [key: string]: unknown;
  };
};

/** What the pack needs from its host. */
export type Requirements = {
  /** The models. */
  providers?: ProviderRequirement[];
};

/** A compiled set of prompts and tools, in the PromptPack format. */
export type Pack = {
  /** The address of the format's schema. */
  $schema?: string;
  /** The pack's id. */
  id: string;
  /** The pack's name, for people. */
  name: string;
  /** The pack's version. */
  version: string;
  /** What the pack is for. */
  description?: string;
  /** What a runtime needs to render the templates. */
  template_engine: {
    /** The version of the template language. */
    version: string;
    /** How a variable is written. */
    syntax: string;
    /** The features in use. */
    features?: Array<"basic_substitution" | "fragments" | "conditionals" | "loops" | "filters">;
  };
  /** The prompts, by task type. */
  prompts: { [key: string]: PackPrompt };
  /** The tools, by name. */
  tools?: { [key: string]: PackTool };
  /** Shared text, by name. promptpack inlines its own. */
  fragments?: { [key: string]: string };
  /** Facts about the pack. */
  metadata?: {
    /** The subject area, such as customer-support. */
    domain?: string;
    /** Words to search by. */
    tags?: string[];
    /** The cost of one run. */
    cost_estimate?: CostEstimate;
    /** The main language, as an ISO 639-1 code. */
    language?: string;
    /** What people declare about the agent. It changes nothing that a model reads. */
    governance?: Governance;
    /** What promptpack adds to the public format. */
    "x-promptpack"?: PackExtension;
    [key: string]: unknown;
  };
  /** How the pack was built. */
  compilation?: CompilationInfo;
  /** Evaluations. */
  evals?: PackEval[];
  /** A state machine over the pack's prompts. */
  workflow?: Workflow;
  /** Prompts that other agents can call. */
  agents?: Agents;
  /** Skills that the pack's agents can load. */
  skills?: Skill[];
  /** Compositions, by name. */
  compositions?: { [key: string]: Composition };
  /** What the pack needs from its host. */
  requires?: Requirements;
};

/** The manifest's identity. */
export type ObjectMeta = {
  /** Its name. The default is the file's stem. */
  name?: string;
  /** The group that it belongs to. */
  namespace?: string;
  /** Short values to select by. */
  labels?: { [key: string]: string };
  /** Notes for tools. */
  annotations?: { [key: string]: string };
  [key: string]: unknown;
};

/** One message of a chat prompt. */
export type MessageSpec = {
  /** Who speaks. */
  role: Role;
  /** Its template, or a list of text and media parts. */
  content: ContentPart[] | string;
  /** The speaker's name. */
  name?: string;
  /** Data that travels with the message. */
  metadata?: { [key: string]: unknown };
};

/** A fragment that the template can insert as {{name}}. */
export type FragmentRef = {
  /** The fragment's name. It may hold variables, as in persona_{{region}}. */
  name: string;
  /** Its file, relative to this one. It may hold variables too. */
  path?: string;
  /** Whether a missing fragment is an error, rather than empty. The default is true. */
  required?: boolean;
};

/** A value that callers pass. */
export type VariableSpec = {
  /** The name that templates use. */
  name: string;
  /** The kind of value that callers pass. */
  type?: VariableType;
  /** Whether callers must give it. The default is true, unless it has a default. */
  required?: boolean;
  /** The value used when the caller gives none. */
  default?: unknown;
  /** What the variable holds. */
  description?: string;
  /** A sample value, for readers and tools. */
  example?: unknown;
  /** Limits on a value, checked on every render. */
  validation?: Validation;
  /** A JSON Schema. */
  schema?: JsonSchema;
  /** Where a host runtime finds the value. */
  binding?: { [key: string]: unknown };
};

/** Settings for the model. In an override or a variant, null removes one. */
export type ParametersSpec = {
  /** Randomness, from 0 to 2. */
  temperature?: null | number;
  /** The longest answer, in tokens. */
  max_tokens?: null | number;
  /** Nucleus sampling, from 0 to 1. */
  top_p?: null | number;
  /** Sample from this many tokens only. */
  top_k?: null | number | null;
  /** Discourages frequent tokens, from -2 to 2. */
  frequency_penalty?: null | number;
  /** Discourages repeated tokens, from -2 to 2. */
  presence_penalty?: null | number;
  /** The answer ends before the first of these texts. */
  stop?: null | string[] | string;
  /** Asks for the same answer to the same request. */
  seed?: null | number;
  /** How much the model thinks before it answers: none, low, medium, high, or a number of tokens. */
  reasoning?: null | number | "none" | "low" | "medium" | "high";
  /** Fields that are merged into one provider's request as they are, by the provider's name. */
  provider_options?: null | { [key: string]: null | { [key: string]: unknown } };
};

/** What changes for one model. The template is prefix + (replacement, else base) + suffix. */
export type ModelOverrideSpec = {
  /** A template to put before the system template. */
  system_template_prefix?: string;
  /** A template that replaces the system template. */
  system_template?: string;
  /** A template to put after the system template. */
  system_template_suffix?: string;
  /** Settings for the model. In an override or a variant, null removes one. */
  parameters?: ParametersSpec;
};

/** How the model may use its tools. */
export type ToolPolicySpec = {
  /** auto, required, none, or the name of the one tool that the model must call. */
  tool_choice?: {
    /** The one tool that the model must call. */
    name: string;
  } | string;
  /** The most rounds of tool calls in one turn. */
  max_rounds?: number;
  /** The most tool calls in one turn. */
  max_tool_calls_per_turn?: number;
  /** Tools that the model must never get. */
  blocklist?: string[];
};

/** Limits on images. */
export type ImageConfig = {
  /** The largest file, in megabytes. 0 means no limit. */
  max_size_mb?: number;
  /** The formats accepted. */
  allowed_formats?: Array<"jpeg" | "jpg" | "png" | "webp" | "gif" | "bmp">;
  /** How closely the model looks by default. */
  default_detail?: "low" | "high" | "auto";
  /** Whether each image needs a caption. */
  require_caption?: boolean;
  /** The most images in one message. 0 means no limit. */
  max_images_per_msg?: number;
};

/** Limits on audio. */
export type AudioConfig = {
  /** The largest file, in megabytes. 0 means no limit. */
  max_size_mb?: number;
  /** The formats accepted. */
  allowed_formats?: Array<"mp3" | "wav" | "opus" | "flac" | "m4a" | "aac" | "ogg" | "webm">;
  /** The longest recording, in seconds. 0 means no limit. */
  max_duration_sec?: number;
  /** Whether the media must come with its metadata. */
  require_metadata?: boolean;
};

/** Limits on video. */
export type VideoConfig = {
  /** The largest file, in megabytes. 0 means no limit. */
  max_size_mb?: number;
  /** The formats accepted. */
  allowed_formats?: Array<"mp4" | "webm" | "mov" | "avi" | "mkv" | "ogg">;
  /** The longest recording, in seconds. 0 means no limit. */
  max_duration_sec?: number;
  /** Whether the media must come with its metadata. */
  require_metadata?: boolean;
};

/** Limits on documents. */
export type DocumentConfig = {
  /** The largest file, in megabytes. 0 means no limit. */
  max_size_mb?: number;
  /** The formats accepted. */
  allowed_formats?: string[];
  /** The most pages. 0 means no limit. */
  max_pages?: number;
  /** Whether the media must come with its metadata. */
  require_metadata?: boolean;
  /** How the content is read. */
  extraction_mode?: "text" | "structured" | "raw";
};

/** The images, audio, video and documents that the prompt takes. */
export type MediaConfig = {
  /** Whether the prompt takes media. */
  enabled: boolean;
  /** The kinds of media it takes. */
  supported_types?: string[];
  /** Limits on images. */
  image?: ImageConfig;
  /** Limits on audio. */
  audio?: AudioConfig;
  /** Limits on video. */
  video?: VideoConfig;
  /** Limits on documents. */
  document?: DocumentConfig;
  /** Sample messages. */
  examples?: MultimodalExample[];
};

/** An evaluation that a host runtime runs on conversations. */
export type EvalDefinition = {
  /** A name that is unique among its neighbours. */
  id: string;
  /** The kind of evaluation, which the host runtime defines. */
  type: string;
  /** When it runs. */
  trigger: "every_turn" | "on_session_complete" | "sample_turns" | "sample_sessions" | "on_conversation_complete" | "on_workflow_step";
  /** What it measures. */
  description?: string;
  /** The share that a sampling trigger takes. */
  sample_percentage?: number;
  /** Whether it runs. The default is true. */
  enabled?: boolean;
  /** The evaluation's settings. */
  params?: { [key: string]: unknown };
  /** The metric that receives the result. */
  metric?: {
    /** The metric's name. */
    name: string;
    /** The metric's kind. */
    type: "gauge" | "counter" | "histogram" | "boolean";
    /** The values that it can take. */
    range?: {
      /** The lowest value. */
      min?: number;
      /** The highest value. */
      max?: number;
      [key: string]: unknown;
    };
    [key: string]: unknown;
  };
  /** What counts as a pass. */
  threshold?: { [key: string]: unknown };
  /** What to report on a failure. */
  message?: string;
  /** Conditions under which it runs. */
  when?: { [key: string]: unknown };
  /** Groups that it belongs to. */
  groups?: string[];
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
};

/** A caller's choices for one assembly. */
export type PromptState = {
  /** The values of the prompt's variables. */
  vars?: { [key: string]: unknown };
  /** The items to use, by section. */
  selections?: { [key: string]: string | string[] };
  /** By section, then by list field: all, none, index:N or random:K. */
  array_modes?: { [key: string]: { [key: string]: string } };
  /** Whether one item is picked at random, by section. */
  section_random?: { [key: string]: boolean };
  /** The slider's value, by section. */
  sliders?: { [key: string]: number };
  /** Whether the slider is rolled, by section. */
  slider_random?: { [key: string]: boolean };
  /** Values for one section only, as section::name. */
  template_vars?: { [key: string]: unknown };
};

/** What a tool gives when the model calls it. */
export type ScriptedResult = {
  /** The tool. */
  name: string;
  /** Only for a call whose arguments have these values, by a path such as items[0].id. */
  arguments?: { [key: string]: unknown };
  /** What the model gets: text as it is, and anything else as JSON. */
  result: unknown;
};

/** What must hold of the rendered text. No model is needed. */
export type TextAssertions = {
  /** Text that must occur, or a list. */
  contains?: string | string[];
  /** Text that must not occur, or a list. */
  not_contains?: string | string[];
  /** A regular expression that must match, or a list. */
  matches?: string | string[];
  /** The whole text. */
  equals?: string;
};

/** A call that the model must make. */
export type ExpectedCall = {
  /** The tool. */
  name: string;
  /** The values that its arguments must have, by a path such as items[0].id. */
  arguments?: { [key: string]: unknown };
};

/** A question about the answer, which a model settles. */
export type Judge = {
  /** What it checks. */
  name?: string;
  /** The model to ask, unless the run names one. The default is the test's. */
  model?: string;
  /** Its system message. */
  system?: string;
  /** Its question, in pieces. The answer goes between each two. */
  prompt: string[];
  /** The first of these that its reply holds, in any case, is its verdict. */
  choices: Array<{
    /** What the reply holds. */
    text: string;
    /** Whether the test then passes. */
    passes: boolean;
  }>;
};

/** One case for promptpack test. Tests stay out of the pack. */
export type PromptTest = {
  /** What it shows. */
  name?: string;
  /** A CSV, TSV, JSONL, JSON or YAML file with one case a row, by its path from this file. */
  cases?: string;
  /** The values of the prompt's variables. */
  vars?: { [key: string]: unknown };
  /** A caller's choices for one assembly. */
  state?: PromptState;
  /** One of the prompt's routes. */
  route?: string;
  /** Fixes the random picks. The default is 0. */
  seed?: number;
  /** The model, which also picks its override. */
  model?: string;
  /** The conversation before the user's turn. */
  history?: Array<{ [key: string]: unknown }>;
  /** The user's turn. */
  input?: string;
  /** What the tools give, so that the model can go on to its answer. */
  tool_results?: ScriptedResult[];
  /** What must hold of the rendered text. No model is needed. */
  prompt?: TextAssertions;
  /** What must hold of a model's answer, beside the prompt's own validators. */
  response?: {
    /** Text that must occur, or a list. */
    contains?: string | string[];
    /** Text that must not occur, or a list. */
    not_contains?: string | string[];
    /** A regular expression that must match, or a list. */
    matches?: string | string[];
    /** The whole text. */
    equals?: string;
    /** More checks. */
    validators?: Array<{
      /** The check to run, such as banned_words, max_length, regex or json_schema. */
      type: string;
      /** The check's settings. */
      params?: { [key: string]: unknown };
    }>;
    /** The whole answer as JSON, with any spacing and order of keys. */
    equals_json?: unknown;
    /** The values that the answer's JSON must have, by a path such as items[0].id. */
    json?: { [key: string]: unknown };
    /** Tools that the model must call. */
    calls_tools?: Array<ExpectedCall | string>;
    /** A function of your own, as in ./checks.ts#isPolite, or a list. */
    check?: string | string[];
    /** Whether the pack's evals must pass. False does not run them. */
    evals?: boolean;
    /** The most tokens, of requests and answers together. */
    max_total_tokens?: number;
    /** The most tokens that the model may write. */
    max_output_tokens?: number;
    /** The most US dollars, at the prices of --price. */
    max_cost?: number;
    /** The most milliseconds that the model may take. */
    max_latency_ms?: number;
    /** The lowest weighted score of form. */
    min_score?: number;
    /** The lowest score of form, by criterion. */
    min_scores?: {
      /** For relevance. */
      relevance?: number;
      /** For completeness. */
      completeness?: number;
      /** For structure. */
      structure?: number;
      /** For length. */
      length?: number;
    };
    /** What a good answer does. The model judges the answer by it. */
    rubric?: string;
    /** Questions about the answer, each with its own choices. */
    judges?: Judge[];
    /** The model that judges, as in gpt-4o or openai:gpt-4o. */
    judge_model?: string;
    /** The lowest score by the rubric. The default is 0.7. */
    min_rubric_score?: number;
  };
};

/** The prompt. */
export type PromptSpec = {
  /** The name that callers load it by. The default is metadata.name. */
  task_type?: string;
  /** A semantic version. A short one is padded, and any other is kept as a label. */
  version?: string;
  /** What it is for. */
  description?: string;
  /** The template of the system message. */
  system_template?: string;
  /** The messages that follow the system message. */
  messages?: Array<Placeholder | MessageSpec>;
  /** Few-shot examples, which go after the system message. */
  examples?: Array<{
    /** What the user says. */
    input: unknown;
    /** What the model answers. */
    output: unknown;
  }>;
  /** A JSON Schema. */
  output_schema?: JsonSchema;
  /** The language of the templates. The default is handlebars. With none, braces are text. */
  template_format?: "handlebars" | "f-string" | "jinja2" | "mustache" | "none";
  /** The parts that the prompt is assembled from, by name. */
  sections?: { [key: string]: Section };
  /** The tokens that make up the prompt: section, section.field or section[token]. */
  assembly_order?: string[];
  /** Other orders and settings, by name. */
  routes?: { [key: string]: Route };
  /** How the engine calls a model. These win over parameters. */
  generation?: Generation;
  /** How the engine cleans and checks an answer. */
  output_policy?: OutputPolicySpec;
  /** Accepted for other tools. The pack records what its templates really use. */
  template_engine?: {
    /** The version of the template language. */
    version?: string;
    /** How a variable is written. */
    syntax?: "{{variable}}";
    /** The features in use. */
    features?: string[];
  };
  /** Fragments that the templates insert by name. */
  fragments?: FragmentRef[];
  /** The values that callers pass. */
  variables?: VariableSpec[];
  /** Changes for particular models, by name or glob. */
  model_overrides?: { [key: string]: ModelOverrideSpec };
  /** The names of the tools that the model may call. */
  allowed_tools?: string[];
  /** How the model may use its tools. */
  tool_policy?: ToolPolicySpec;
  /** Settings for the model. In an override or a variant, null removes one. */
  parameters?: ParametersSpec;
  /** The images, audio, video and documents that the prompt takes. */
  media?: MediaConfig;
  /** Checks on the answer. */
  validators?: Array<{
    /** The check to run, such as banned_words, max_length, regex or json_schema. */
    type: string;
    /** The check's settings. */
    params?: { [key: string]: unknown };
    /** A name that governance refers to it by, unique in the pack. */
    id?: string;
    /** Whether the check runs. The default is true. */
    enabled?: boolean;
    /** Deprecated. With false, a violation is reported and the answer is still accepted. */
    fail_on_violation?: boolean;
    /** What to say on a violation. */
    message?: string;
    /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
    extensions?: { [key: string]: unknown };
  }>;
  /** Evaluations that a host runtime runs. */
  evals?: EvalDefinition[];
  /** Cases for promptpack test. */
  tests?: PromptTest[];
  /** Results of tests. */
  tested_models?: TestedModel[];
  /** Facts about the prompt, for people and tools. */
  metadata?: PromptMetadata;
  /** The key, in requires.providers, of the provider that runs it. */
  provider?: string;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
  /** Accepted for other tools. The pack records its own build. */
  compilation?: {
    /** The compiler's name and version. */
    compiled_with: string;
    /** The time of the build, in RFC 3339. */
    created_at: string;
    /** The major version of the format. */
    schema?: string;
  };
};

/** A prompt. */
export type PromptConfig = {
  /** The address of this schema, for editors. */
  $schema?: string;
  /** The version of the manifest format. */
  apiVersion?: "promptkit.altairalabs.ai/v1alpha1";
  /** What the manifest describes. */
  kind: "PromptConfig";
  /** The manifest's identity. */
  metadata?: ObjectMeta;
  /** The prompt. */
  spec: PromptSpec;
  /** What a cluster reports. It is ignored. */
  status?: unknown;
};

/** Text that prompts share. */
export type Fragment = {
  /** The fragment's template. */
  content: string;
  /** A category, such as persona or policy. */
  fragment_type?: string;
  /** A semantic version. A short one is padded, and any other is kept as a label. */
  version?: string;
  /** What it is for. */
  description?: string;
  /** Facts about the fragment, which a hub keeps. */
  metadata?: {
    /** Words to find it by. */
    tags?: string[];
    [key: string]: unknown;
  };
  /** Accepted for other tools. */
  source_file?: string;
  /** Accepted for other tools. */
  resolved_at_compile?: boolean;
};

/** A fragment. */
export type FragmentConfig = {
  /** The address of this schema, for editors. */
  $schema?: string;
  /** The version of the manifest format. */
  apiVersion?: "promptkit.altairalabs.ai/v1alpha1";
  /** What the manifest describes. */
  kind: "Fragment";
  /** The manifest's identity. */
  metadata?: ObjectMeta;
  /** Text that prompts share. */
  spec: Fragment;
  /** What a cluster reports. It is ignored. */
  status?: unknown;
};

/** A function that the model may call. */
export type ToolSpec = {
  /** The name that the model calls it by, if metadata has none. */
  name?: string;
  /** What it does, for the model. */
  description: string;
  /** A JSON Schema. */
  input_schema?: JsonSchema;
  /** What a call of the tool can affect. A model never sees it. */
  action_scope?: ActionScope;
  /** Notes for a host's policy, under namespaced keys. Nothing here reads them. */
  extensions?: { [key: string]: unknown };
  /** How it runs: no part of a pack. */
  output_schema?: unknown;
  /** How it runs: no part of a pack. */
  mode?: unknown;
  /** How it runs: no part of a pack. */
  timeout_ms?: unknown;
  /** How it runs: no part of a pack. */
  http?: unknown;
  /** How it runs: no part of a pack. */
  exec?: unknown;
  /** How it runs: no part of a pack. */
  client?: unknown;
  [key: string]: unknown;
};

/** A tool. */
export type ToolConfig = {
  /** The address of this schema, for editors. */
  $schema?: string;
  /** The version of the manifest format. */
  apiVersion?: "promptkit.altairalabs.ai/v1alpha1";
  /** What the manifest describes. */
  kind: "Tool";
  /** The manifest's identity. */
  metadata?: ObjectMeta;
  /** A function that the model may call. */
  spec: ToolSpec;
  /** What a cluster reports. It is ignored. */
  status?: unknown;
};

/** A test harness's config, as a build. */
export type ArenaConfig = {
  /** The address of this schema, for editors. */
  $schema?: string;
  /** The version of the manifest format. */
  apiVersion?: "promptkit.altairalabs.ai/v1alpha1";
  /** What the manifest describes. */
  kind: "Arena";
  /** The manifest's identity. */
  metadata?: ObjectMeta;
  /** What goes into the pack. The test harness's other fields are ignored. */
  spec: {
    /** The prompt files. */
    prompt_configs?: Array<{
      /** Its path, relative to this file. */
      file: string;
      [key: string]: unknown;
    }>;
    /** Prompts written out, by task type. */
    prompt_specs?: { [key: string]: PromptSpec };
    /** The tool files. */
    tools?: Array<{
      /** Its path, relative to this file. */
      file: string;
      [key: string]: unknown;
    }>;
    /** Tools written out, by name. */
    tool_specs?: { [key: string]: ToolSpec };
    /** Evaluations for the whole pack. */
    pack_evals?: EvalDefinition[];
    /** A state machine over the pack's prompts. */
    workflow?: Workflow;
    /** Prompts that other agents can call. */
    agents?: Agents;
    /** Skills that the pack's agents can load. */
    skills?: Skill[];
    /** Compositions, by name. */
    compositions?: { [key: string]: Composition };
    /** What the pack needs from its host. */
    requires?: Requirements;
    [key: string]: unknown;
  };
  /** What a cluster reports. It is ignored. */
  status?: unknown;
};

/** A function, or the place of one, as in ./checks.ts#noPrices. */
export type ValidatorSource = string | ((text: string, params: { [name: string]: unknown }) => boolean | { ok: boolean; reason?: string } | Promise<boolean | { ok: boolean; reason?: string }>);

/** How to build one pack. Paths are relative to the config's folder. */
export type Config = {
  /** The address of this schema, for editors. */
  $schema?: string;
  /** The pack's id. */
  id?: string;
  /** The pack's name, for people. */
  name?: string;
  /** The pack's version. The default is 1.0.0. */
  version?: string;
  /** What the pack is for. */
  description?: string;
  /** Facts about the pack. */
  metadata?: {
    /** The subject area, such as customer-support. */
    domain?: string;
    /** Words to search by. */
    tags?: string[];
    /** The cost of one run. */
    cost_estimate?: CostEstimate;
    /** The main language, as an ISO 639-1 code. */
    language?: string;
    /** What people declare about the agent. */
    governance?: Governance;
    [key: string]: unknown;
  };
  /** The files, folders, patterns and packages to read. A ! in front leaves files out. The default is prompts, fragments and tools. */
  include?: string[];
  /** The format of the files that fit each pattern, folder or path. The last that fits counts. */
  formats?: { [key: string]: "promptpack" | "dotprompt" | "prompty" | "github-models" | "text" };
  /** Where the pack goes. The default is dist/<id>.pack.json. */
  out?: string;
  /** Where the declarations of the pack's prompts go, as in src/support.pack.d.ts. */
  types?: string;
  /** The folder that gets a typed function for each prompt, as in src/prompts. */
  module?: string;
  /** Whether the module holds all the code that it needs, and imports no package. */
  standalone?: boolean;
  /** A prompt whose fixed text has more tokens than this draws a warning. */
  maxTokens?: number;
  /** The models that the prompts are sent to. The build warns of what they would refuse. */
  models?: string[];
  /** The environment that settles #ECP-IF-ENV blocks. */
  env?: string;
  /** Variables to fix at build time. */
  vars?: { [key: string]: unknown };
  /** portable rejects whatever other runtimes would render differently. */
  target?: "portable";
  /** Makes every warning an error, as --strict does, in every command and plugin. */
  strict?: boolean;
  /** The level of each warning, by code. */
  rules?: { [key: string]: "off" | "warning" | "warn" | "error" };
  /** The hub that the project publishes to and imports from. */
  hub?: {
    /** Its address. */
    url?: string;
    /** The project's namespace, such as acme/support. */
    namespace?: string;
    /** Where imports are looked for after that namespace, in order. */
    uses?: string[];
  };
  /** Evaluations for the whole pack. */
  evals?: EvalDefinition[];
  /** The handlers that promptpack test runs for custom validators and evals, by type. */
  validators?: { [key: string]: ValidatorSource };
  /** A state machine over the pack's prompts. */
  workflow?: Workflow;
  /** Prompts that other agents can call. */
  agents?: Agents;
  /** Skills that the pack's agents can load. */
  skills?: Skill[];
  /** Compositions, by name. */
  compositions?: { [key: string]: Composition };
  /** What the pack needs from its host. */
  requires?: Requirements;
};

/** One message. */
export type PromptdbMessage = {
  /** Who speaks. */
  role: "system" | "human" | "ai" | "generic";
  /** Its template. */
  template: string;
  /** The speaker's name. */
  name?: string;
  /** Data that travels with the message. */
  additional_kwargs?: { [key: string]: unknown };
};

/** A prompt in promptdb's format. */
export type PromptdbSpec = {
  /** Whether it is one text or a list of messages. */
  kind: "string" | "chat";
  /** The language of the templates. The default is f-string. */
  template_format?: "f-string" | "jinja2" | "mustache";
  /** The text of a string prompt. */
  template?: string;
  /** The messages of a chat prompt. */
  messages?: Array<{
    /** The variable that holds them. */
    variable_name: string;
    /** Whether the caller may leave it out. */
    optional?: boolean;
  } | PromptdbMessage>;
  /** The variables that callers pass. */
  input_variables?: string[];
  /** The variables that callers may leave out. */
  optional_variables?: string[];
  /** What promptdb found in the templates. It is ignored. */
  declared_variables?: string[];
  /** Default values, by variable. */
  partial_variables?: { [key: string]: unknown };
  /** Examples, which are rendered at build time from their own values alone. */
  few_shot?: {
    /** The values of each example. */
    examples: Array<{ [key: string]: unknown }>;
    /** How an example reads in a string prompt. */
    string_template?: string;
    /** The messages of an example in a chat prompt. */
    chat_messages?: PromptdbMessage[];
    /** The examples' place among the finished messages. */
    insert_at?: number;
    /** What stands between examples in a string prompt. */
    example_separator?: string;
  };
  /** Facts about the prompt. */
  metadata?: {
    /** Its name, for people. */
    title?: string;
    /** What it is for. */
    description?: string;
    /** The file that it came from. */
    source_path?: string;
    /** Its version, or any label. */
    user_version?: string;
    /** Words to search by. */
    tags?: string[];
    /** Who looks after it. */
    owners?: string[];
    /** Short values to select by. */
    labels?: { [key: string]: string };
  };
};

/** For each name@range that is imported, the key of its fragment. */
export type Pins = { [key: string]: string };

/** One version of a fragment from a hub. */
export type LockedFragment = {
  /** Its version. */
  version: string;
  /** The hash of its text and of what it imports. */
  hash: string;
  /** Its template. */
  text: string;
  /** For each name@range that is imported, the key of its fragment. */
  imports?: Pins;
};

/** The fragments that a project imports from a hub, so that a build needs no network. */
export type Lockfile = {
  /** The version of this format. */
  format: number;
  /** For each name@range that is imported, the key of its fragment. */
  imports: Pins;
  /** The fragments, by namespace/name@version. */
  fragments: { [key: string]: LockedFragment };
};
