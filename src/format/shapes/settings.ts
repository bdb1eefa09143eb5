import { type TProperties, type TSchema, Type } from "typebox";
import { choice, either, fields, integer, list, map, NOT_EMPTY, named, number, optional, text } from "./builders.js";

const publicFields = {
  temperature: number("Randomness, from 0 to 2.", { minimum: 0, maximum: 2 }),
  max_tokens: integer("The longest answer, in tokens.", 1),
  top_p: number("Nucleus sampling, from 0 to 1.", { minimum: 0, maximum: 1 }),
  top_k: Type.Unsafe({ type: ["integer", "null"], minimum: 1, description: "Sample from this many tokens only." }),
  frequency_penalty: number("Discourages frequent tokens, from -2 to 2.", { minimum: -2, maximum: 2 }),
  presence_penalty: number("Discourages repeated tokens, from -2 to 2.", { minimum: -2, maximum: 2 }),
};

const STOP = "The answer ends before the first of these texts.";
const stopText = Type.String(NOT_EMPTY);
const PROVIDER_OPTIONS = "Fields that are merged into one provider's request as they are, by the provider's name.";
const oneProvidersOptions = map("Fields in the provider's own spelling.");

/** The public format has no place for these. */
const addedFields = {
  stop: list(STOP, stopText),
  seed: Type.Integer({ description: "Asks for the same answer to the same request." }),
  reasoning: either(
    "How much the model thinks before it answers: none, low, medium, high, or a number of tokens.",
    { type: "number" },
    integer("The most tokens to think with."),
    choice("The effort.", ["none", "low", "medium", "high"]),
  ),
  provider_options: map(PROVIDER_OPTIONS, oneProvidersOptions),
};

const allOptional = (shapes: TProperties, change = (shape: TSchema): TSchema => shape): TProperties =>
  Object.fromEntries(Object.entries(shapes).map(([name, shape]) => [name, optional(change(shape))]));

function orNull(shape: TSchema): TSchema {
  const { description } = shape as { description: string };
  return either(description, { type: "null" }, Type.Null(), shape);
}

export const parameters = named(
  "ModelParameters",
  fields("Sampling settings for the model.", allOptional(publicFields)),
);

export const modelSettings = named(
  "ModelSettings",
  fields("All the settings for the model.", allOptional({ ...publicFields, ...addedFields })),
);

export const settingChanges = named(
  "SettingChanges",
  fields("Settings that replace others. Null removes one.", allOptional({ ...publicFields, ...addedFields }, orNull)),
);

export const parametersSpec = named(
  "ParametersSpec",
  fields(
    "Settings for the model. In an override or a variant, null removes one.",
    allOptional(
      {
        ...publicFields,
        ...addedFields,
        stop: either(STOP, { type: "array" }, addedFields.stop, stopText),
        provider_options: map(PROVIDER_OPTIONS, orNull(oneProvidersOptions)),
      },
      orNull,
    ),
  ),
);

const policyFields = {
  tool_choice: choice("Whether the model may, must or must not call a tool.", ["auto", "required", "none"]),
  max_rounds: integer("The most rounds of tool calls in one turn.", 1),
  max_tool_calls_per_turn: integer("The most tool calls in one turn.", 1),
  blocklist: list("Tools that the model must never get."),
};
const TOOL_POLICY = "How the model may use its tools.";
const toolName = text("The one tool that the model must call.", NOT_EMPTY);

export const toolPolicy = named("ToolPolicy", fields(TOOL_POLICY, allOptional(policyFields)));

export const toolSettings = named(
  "ToolSettings",
  fields(TOOL_POLICY, allOptional({ ...policyFields, tool_name: toolName })),
);

export const toolPolicySpec = named(
  "ToolPolicySpec",
  fields(
    TOOL_POLICY,
    allOptional({
      ...policyFields,
      tool_choice: either(
        "auto, required, none, or the name of the one tool that the model must call.",
        { type: "object" },
        fields("For a tool that is itself named auto, required or none.", { name: toolName }),
        text("auto, required, none, or a tool's name.", { ...NOT_EMPTY, examples: ["auto", "required", "none"] }),
      ),
    }),
  ),
);

const overrideOf = (settings: TSchema): TSchema =>
  fields(
    "What changes for one model. The template is prefix + (replacement, else base) + suffix.",
    allOptional({
      system_template_prefix: text("A template to put before the system template."),
      system_template: text("A template that replaces the system template."),
      system_template_suffix: text("A template to put after the system template."),
      parameters: settings,
    }),
  );

export const modelOverride = named("ModelOverride", overrideOf(parameters));
export const modelOverrideSpec = named("ModelOverrideSpec", overrideOf(parametersSpec));
