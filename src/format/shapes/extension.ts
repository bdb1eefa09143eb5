import { Type } from "typebox";
import {
  choice,
  either,
  fields,
  flag,
  hasField,
  integer,
  list,
  map,
  named,
  openFields,
  optional,
  text,
} from "./builders.js";
import { mediaReference } from "./media.js";
import { jsonSchema, promptMetadata, variableFields, variableType } from "./prompt-parts.js";
import { engineFields } from "./sections.js";
import { modelSettings, settingChanges, toolSettings } from "./settings.js";

export const role = named("Role", choice("Who speaks.", ["system", "user", "assistant", "tool"]));

const chatRules = named(
  "ChatRules",
  fields("The template gives a list of messages: its role lines start them, as in Prompty.", {
    version: integer("The version of Prompty whose rules apply: 1 or 2.", 1),
    inputs: optional(
      map("The variables that are no text.", choice("What it holds.", ["thread", "image", "audio", "file"])),
    ),
  }),
);

const template = named(
  "PackTemplate",
  either(
    "A template in the pack's own syntax, or in a dialect.",
    { type: "string" },
    Type.String(),
    fields("A template that promptpack/dialects renders.", {
      dialect: text("jinja2, f-string or mustache."),
      source: text("The template's text."),
      files: optional(map("The files that it includes, imports or extends, by name.", Type.String())),
      chat: optional(chatRules),
    }),
  ),
);

const part = named(
  "PackPart",
  fields("One part of a message. Its text, and its media's url or base64, are templates.", {
    type: text("text, image, audio, video or document."),
    text: optional(template),
    media: optional(mediaReference),
  }),
);

const message = named(
  "PackMessage",
  fields("One message of a chat prompt.", {
    role,
    content: optional(
      either(
        "Its text or parts. The one message without content stands for system_template.",
        { type: "array" },
        list("Its parts.", part),
        template,
      ),
    ),
    name: optional(text("The speaker's name.")),
    metadata: optional(map("Data that travels with the message.")),
    source_role: optional(text("The role as the source spelled it, if that differs.")),
    at: optional(integer("Its place among the finished messages, where a placeholder makes that vary.")),
    verbatim: optional(flag("The blank space around its markers is kept, and a text that is all blank is left out.")),
  }),
);

export const placeholder = named(
  "Placeholder",
  fields("A place for messages that the caller passes, such as the conversation so far.", {
    placeholder: text("The variable that holds the messages.", { minLength: 1 }),
    optional: optional(flag("Whether the caller may leave it out. The default is false.")),
    before_user: optional(flag("If the message before this place is the user's, the messages go before that one.")),
  }),
);

const messages = list(
  "The messages, in order. Without this, system_template is the only one.",
  named("PackEntry", either("A message or a placeholder.", hasField("placeholder"), placeholder, message)),
);

const variable = named(
  "VariableExtension",
  fields("More about the variable of this name, or all of it if the public format cannot spell the name.", {
    name: text("The variable's name."),
    type: optional(variableType),
    required: optional(flag("Whether callers must give it.")),
    ...variableFields,
    inferred: optional(flag("Found in a template, not declared: its type is not enforced.")),
    needed: optional(flag("Only some branches print it: it may be absent until one does.")),
    fixed: optional(flag("Set at build time: its default is its value, whatever callers pass.")),
    schema: optional(jsonSchema),
    binding: optional(map("Where a host runtime finds the value.")),
    choices: optional(list("The values that select a fragment.", Type.Unknown())),
  }),
);

const promptExtension = named(
  "PromptExtension",
  openFields("What the public format has no place for in a prompt.", {
    hash: optional(text("The hash of the prompt, its tools and this extension.")),
    key_order: optional(text("A hash of the order of keys in its schemas, its defaults and its tools' schemas.")),
    label: optional(text("The source's version, where that is no semantic version.")),
    variables: optional(list("Additions to the prompt's variables.", variable)),
    messages: optional(messages),
    overrides: optional(
      map(
        "Additions to model overrides.",
        fields("One override's additions.", { messages: optional(messages), parameters: optional(settingChanges) }),
      ),
    ),
    parameters: optional(modelSettings),
    tool_policy: optional(toolSettings),
    output_schema: optional(jsonSchema),
    ...engineFields,
    sections_are_templates: optional(
      flag("The texts of the sections are templates, which are rendered after the assembly."),
    ),
    fragments: optional(list("The names of the fragments that were inlined.")),
    metadata: optional(promptMetadata),
    manifest: optional(map("The namespace, labels and annotations of the source manifest.")),
    media_formats: optional(
      map("allowed_formats in full, for media whose list the public format cannot hold.", list("The formats.")),
    ),
    evals: optional(map("Fields of evals that the public format lacks, by id.", map("One eval's fields."))),
  }),
);

export const extension = named(
  "PackExtension",
  openFields("What promptpack adds to the public format.", {
    format: integer("The version of this extension.", 1),
    only_for_validators: optional(
      flag("Format 1 would hold the pack if its rejecting validators said fail_on_violation: true."),
    ),
    integrity: optional(text("The hash of the pack.")),
    key_order: optional(text("A hash of the order of keys in all the pack's schemas and defaults.")),
    label: optional(text("The config's version, where that is no semantic version.")),
    prompts: optional(map("Additions to prompts, by task type.", promptExtension)),
    evals: optional(map("Fields of evals that the public format lacks, by id.", map("One eval's fields."))),
  }),
);
