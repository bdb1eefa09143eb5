import type { Effort, SettingName } from "../settings.js";
import type { KnownModel } from "./identify.js";

/** What a model refuses or needs. A field that is absent sets no limit. */
export interface ModelRules {
  refusedSettings?: SettingName[];
  refusedWhileReasoning?: SettingName[];
  refusesTemperatureWithTopP?: boolean;
  mostTokens?: number;
  mostStops?: number;
  refusesBlankStops?: boolean;

  /** Whether it is told how much to think by an effort, by a number of tokens, by either, or does not think. */
  reasoning?: "effort" | "budget" | "either" | "never";
  reasonsByDefault?: boolean;
  refusedEfforts?: Effort[];
  budget?: { least: number; most?: number };
  /** `max_tokens` must be above the budget, and no tool call can be demanded beside one. */
  budgetIsExclusive?: boolean;

  toolName?: { pattern: RegExp; wording: string };
  argumentName?: { pattern: RegExp; wording: string };
  mostTools?: number;
  refusedAtSchemaTop?: string[];
  refusesLookaround?: boolean;
  arraysNeedItems?: boolean;
  refusesForcedTools?: boolean;
  chatRefusesToolsWhileReasoning?: boolean;
  refusesOutputSchema?: boolean;
  refusesOutputSchemaWithTools?: boolean;

  lateSystem?: "never" | "after-user";
  /** The conversation may not end with the assistant's words. */
  refusesPrefill?: boolean;
  longestCallId?: number;
  callsNeedSignature?: boolean;
  takesCacheMarks?: boolean;
  mostCacheMarks?: number;
}

interface Row extends ModelRules {
  families: KnownModel["family"][];
  /** The first and the last version, written as `KnownModel` writes them. */
  from?: number;
  through?: number;
  /** Narrows the row to the names that match. */
  named?: RegExp;
  /** Where the rule is stated. */
  source: string;
}

/** What Google documents as the signature of a call that its model did not make. */
export const UNSIGNED = "skip_thought_signature_validator";

const SAMPLING: SettingName[] = ["temperature", "top_p", "top_k"];
const PENALTIES: SettingName[] = ["frequency_penalty", "presence_penalty"];

const OPENAI_SDK = "openai, resources/chat/completions/completions.d.ts";
const OPENAI_CAPABILITIES = "@ai-sdk/openai, getOpenAILanguageModelCapabilities";
const ANTHROPIC_SDK = "@anthropic-ai/sdk, resources/messages/messages.d.ts";
const ANTHROPIC_CAPABILITIES = "@ai-sdk/anthropic, getModelCapabilities";
const CLAUDE_LATE_SYSTEM = "https://platform.claude.com/docs/en/build-with-claude/mid-conversation-system-messages";
const GEMINI_THINKING = "https://ai.google.dev/gemini-api/docs/thinking";

/** Every row that matches a model applies, and a later row wins. A new version inherits the open-ended rows. */
const ROWS: Row[] = [
  {
    families: ["gpt", "o"],
    source: OPENAI_SDK,
    mostStops: 4,
    mostTools: 128,
    toolName: { pattern: /^[\w-]{1,64}$/, wording: "1 to 64 letters, digits, underscores or dashes" },
  },
  {
    families: ["gpt", "o"],
    source:
      'The API\'s errors "Invalid schema for function", "regex lookaround is not supported" and "string too long"',
    refusedAtSchemaTop: ["anyOf", "oneOf", "allOf", "enum", "not"],
    refusesLookaround: true,
    arraysNeedItems: true,
    longestCallId: 40,
  },
  { families: ["gpt"], through: 499, source: OPENAI_CAPABILITIES, reasoning: "never" },
  {
    families: ["gpt"],
    named: /^gpt-(3\.5|4(-|$)|4o-2024-05-13)/,
    source: "The API's error \"'json_schema' is not supported with this model\"",
    refusesOutputSchema: true,
  },
  {
    families: ["o"],
    source: OPENAI_CAPABILITIES,
    reasoning: "effort",
    refusedEfforts: ["none"],
    refusedSettings: [...SAMPLING, ...PENALTIES],
  },
  { families: ["o"], named: /^o(3(?!-mini)|4)/, source: OPENAI_SDK, mostStops: 0 },
  {
    families: ["gpt"],
    from: 500,
    source: `${OPENAI_CAPABILITIES}; the API's error "Unsupported parameter: 'stop'"`,
    reasoning: "effort",
    refusedEfforts: ["none"],
    refusedSettings: [...SAMPLING, ...PENALTIES],
    mostStops: 0,
  },
  {
    families: ["gpt"],
    from: 501,
    through: 599,
    source: OPENAI_CAPABILITIES,
    refusedEfforts: [],
    refusedSettings: [],
    refusedWhileReasoning: [...SAMPLING, ...PENALTIES],
  },
  { families: ["gpt"], named: /^gpt-5-chat/, source: OPENAI_CAPABILITIES, reasoning: "never", refusedSettings: [] },
  {
    families: ["gpt"],
    from: 504,
    source: 'The API\'s error "Function tools with reasoning_effort are not supported"',
    chatRefusesToolsWhileReasoning: true,
  },
  {
    families: ["gpt"],
    from: 505,
    source: "The default of reasoning.effort, which is medium from GPT-5.5",
    reasonsByDefault: true,
  },
  { families: ["gpt"], from: 506, source: OPENAI_SDK, takesCacheMarks: true },
  { families: ["gpt"], named: /^gpt-6(-sol|-luna|\.1-terra)/, source: OPENAI_CAPABILITIES, refusedEfforts: [] },

  {
    families: ["claude"],
    source: `${ANTHROPIC_SDK}; ${ANTHROPIC_CAPABILITIES}`,
    reasoning: "budget",
    budget: { least: 1024 },
    budgetIsExclusive: true,
    refusedWhileReasoning: SAMPLING,
    takesCacheMarks: true,
  },
  {
    families: ["claude"],
    source: "The API's errors for tools.N.custom.name and .input_schema, stop_sequences and cache_control",
    toolName: { pattern: /^[\w-]{1,128}$/, wording: "1 to 128 letters, digits, underscores or dashes" },
    argumentName: { pattern: /^[\w.-]{1,64}$/, wording: "1 to 64 letters, digits, underscores, dots or dashes" },
    refusedAtSchemaTop: ["anyOf", "oneOf", "allOf"],
    refusesBlankStops: true,
    mostCacheMarks: 4,
  },
  { families: ["claude"], through: 305, source: "Extended thinking came with Claude 3.7", reasoning: "never" },
  { families: ["claude"], through: 400, source: ANTHROPIC_CAPABILITIES, refusesOutputSchema: true },
  { families: ["claude"], from: 400, through: 405, source: ANTHROPIC_CAPABILITIES, mostTokens: 64_000 },
  { families: ["claude"], through: 401, named: /^claude-opus-4/, source: ANTHROPIC_CAPABILITIES, mostTokens: 32_000 },
  {
    families: ["claude"],
    from: 401,
    source: 'The API\'s error "`temperature` and `top_p` cannot both be specified"',
    refusesTemperatureWithTopP: true,
  },
  {
    families: ["claude"],
    from: 406,
    source: `${ANTHROPIC_SDK}; the API's error "This model does not support assistant message prefill"`,
    reasoning: "either",
    refusesPrefill: true,
  },
  {
    families: ["claude"],
    from: 407,
    source: `${ANTHROPIC_CAPABILITIES}; @langchain/anthropic, validateInvocationParamCompatibility`,
    refusedSettings: SAMPLING,
    reasoning: "effort",
  },
  { families: ["claude"], through: 407, source: CLAUDE_LATE_SYSTEM, lateSystem: "never" },
  { families: ["claude"], from: 408, source: CLAUDE_LATE_SYSTEM, lateSystem: "after-user" },
  { families: ["claude"], named: /^claude-fable/, source: ANTHROPIC_CAPABILITIES, refusedEfforts: ["none"] },
  {
    families: ["claude"],
    named: /^claude-((sonnet|opus)-5[-.]5|fable-5[-.][12])(?!\d)/,
    source: ANTHROPIC_CAPABILITIES,
    refusedEfforts: ["none"],
    refusesForcedTools: true,
  },

  {
    families: ["gemini"],
    source: "@google/genai, FunctionDeclaration; https://ai.google.dev/api/generate-content",
    toolName: {
      pattern: /^[a-z_][\w.:-]{0,127}$/i,
      wording: "a letter or an underscore, then up to 127 of those, digits, dots, colons or dashes",
    },
    mostStops: 5,
  },
  {
    families: ["gemini"],
    through: 299,
    source: "The API's error \"Function calling with a response mime type: 'application/json' is unsupported\"",
    refusesOutputSchemaWithTools: true,
  },
  { families: ["gemini"], through: 200, source: GEMINI_THINKING, reasoning: "never" },
  {
    families: ["gemini"],
    from: 205,
    through: 205,
    source: GEMINI_THINKING,
    reasoning: "budget",
    budget: { least: 1, most: 24_576 },
  },
  { families: ["gemini"], named: /^gemini-2\.5-pro/, source: GEMINI_THINKING, budget: { least: 128, most: 32_768 } },
  {
    families: ["gemini"],
    named: /^gemini-2\.5-flash-lite/,
    source: GEMINI_THINKING,
    budget: { least: 512, most: 24_576 },
  },
  { families: ["gemini"], from: 205, named: /-pro/, source: GEMINI_THINKING, refusedEfforts: ["none"] },
  { families: ["gemini"], named: /^gemini-3-pro/, source: GEMINI_THINKING, refusedEfforts: ["none", "medium"] },
  {
    families: ["gemini"],
    from: 300,
    source: "@ai-sdk/google, SKIP_THOUGHT_SIGNATURE_VALIDATOR",
    callsNeedSignature: true,
  },
];

export function rulesFor(model: KnownModel | undefined): ModelRules {
  if (!model) return {};
  const { family, version, bareName } = model;
  const matches = ({ families, from = 0, through = Infinity, named }: Row): boolean =>
    families.includes(family) && version >= from && version <= through && (named?.test(bareName) ?? true);
  return Object.assign({}, ...ROWS.filter(matches));
}
