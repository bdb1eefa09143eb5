import { either, fields, flag, integer, list, matching, named, openFields, optional, text } from "./builders.js";

const capabilities = openFields("What the provider should be able to do.", {
  modalities: optional(
    list(
      "The kinds of content that it must take.",
      text(
        "text, image, audio, video or document.",
        matching("^[a-z0-9_]+$", "lower-case letters, digits and underscores"),
      ),
    ),
  ),
  min_context_tokens: optional(integer("The smallest context window, in tokens.", 1)),
  tool_use: optional(flag("Whether it must call tools.")),
  structured_output: optional(flag("Whether it must answer to a schema.")),
  embedding_dimensions: optional(integer("The length of its vectors.", 1)),
});

const requirement = named(
  "ProviderRequirement",
  either(
    "A model that the host must supply.",
    { type: "string" },
    text("The key of a required provider whose role is llm."),
    fields("A provider, written out.", {
      key: text(
        "The name that the host binds. The main model is default.",
        matching("^[a-zA-Z0-9_-]+$", "ASCII letters, digits, underscores and hyphens"),
      ),
      role: text("The kind of model, such as llm, embedding, tts, stt, image or inference."),
      required: optional(flag("Whether the pack cannot run without it. The default is true.")),
      description: optional(text("What it is for.")),
      capabilities: optional(capabilities),
    }),
  ),
);

export const requires = named(
  "Requirements",
  fields("What the pack needs from its host.", { providers: optional(list("The models.", requirement)) }),
);

export const providerKey = optional(text("The key, in requires.providers, of the provider that runs it."));
