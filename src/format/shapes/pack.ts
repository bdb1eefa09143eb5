import { Type } from "typebox";
import {
  choice,
  fields,
  flag,
  IDENTIFIER,
  lenient,
  list,
  map,
  matching,
  NOT_EMPTY,
  named,
  openChoice,
  openFields,
  optional,
  text,
} from "./builders.js";
import { extension } from "./extension.js";
import { extensions, governance, toolAnnotations } from "./governance.js";
import { packMedia } from "./media.js";
import { orchestrationFields } from "./orchestration.js";
import {
  compilationFields,
  evalFields,
  guardFields,
  metadataFields,
  packLanguage,
  TRIGGERS,
  testedModel,
  validatorFields,
  variableFields,
  variableType,
} from "./prompt-parts.js";
import { providerKey } from "./requirements.js";
import { modelOverride, parameters, toolPolicy } from "./settings.js";

const NUMBER = "(0|[1-9]\\d*)";
const PRERELEASE = `(${NUMBER}|\\d*[a-zA-Z-][\\da-zA-Z-]*)`;
const BUILD = "[\\da-zA-Z-]+";
const SEMVER = matching(
  `^v?${NUMBER}\\.${NUMBER}\\.${NUMBER}(-${PRERELEASE}(\\.${PRERELEASE})*)?(\\+${BUILD}(\\.${BUILD})*)?$`,
  "a semantic version, such as 1.2.0",
);

export const packId = text("The pack's id.", {
  ...matching("^[a-z][a-z0-9-]*$", "lower-case letters, digits and hyphens, with a letter first"),
  maxLength: 100,
});
export const packName = text("The pack's name, for people.", { minLength: 1, maxLength: 200 });
export const packDescription = text("What the pack is for.", { maxLength: 5000 });

const evals = list(
  "Evaluations.",
  named(
    "PackEval",
    fields("An evaluation that a host runtime runs.", {
      ...evalFields,
      trigger: openChoice("When it runs.", TRIGGERS),
    }),
  ),
);

const variable = named(
  "PackVariable",
  fields("A value that callers pass.", {
    name: text("The name that templates use.", IDENTIFIER),
    type: lenient("The kind of value. One that promptpack does not know is not enforced.", variableType, {
      type: "string",
    }),
    required: flag("Whether callers must give it."),
    ...variableFields,
    binding: optional(map("Where a host runtime finds the value.")),
  }),
);

const validator = named(
  "PackValidator",
  fields("A check on the model's answer.", {
    ...validatorFields,
    ...guardFields,
  }),
);

const pipeline = named(
  "Pipeline",
  fields("The stages that a host runtime runs the prompt through.", {
    stages: list("The stages, in order."),
    middleware: optional(
      list(
        "Settings for stages.",
        fields("One stage.", { type: text("Its name."), config: optional(map("Its settings.")) }),
      ),
    ),
  }),
);

const prompt = named(
  "PackPrompt",
  fields("One prompt.", {
    id: text("The slug of its task type.", matching("^[a-z][a-z0-9_-]*$", "a lower-case slug with a letter first")),
    name: text("Its name, for people.", NOT_EMPTY),
    description: optional(text("What it is for.")),
    version: text("Its version.", SEMVER),
    system_template: text("The template of the system message.", NOT_EMPTY),
    variables: optional(list("The values that callers pass.", variable)),
    tools: optional(list("The names of the tools that the model may call.")),
    tool_policy: optional(toolPolicy),
    pipeline: optional(pipeline),
    parameters: optional(parameters),
    validators: optional(list("Checks on the answer.", validator)),
    evals: optional(evals),
    tested_models: optional(list("Results of tests.", testedModel)),
    model_overrides: optional(map("Changes for particular models, by name or glob.", modelOverride)),
    media: optional(packMedia),
    provider: providerKey,
    extensions,
  }),
);

const tool = named(
  "PackTool",
  fields("A function that the model may call.", {
    name: text("The name that the model calls it by.", IDENTIFIER),
    description: text("What it does, for the model.", NOT_EMPTY),
    parameters: optional(
      openFields("The JSON Schema of its arguments.", {
        type: choice("Always object.", ["object"]),
        properties: map("The arguments, by name.", map("One argument's schema.")),
        required: optional(list("The arguments that the model must give.")),
      }),
    ),
    ...toolAnnotations,
  }),
);

const FEATURES = ["basic_substitution", "fragments", "conditionals", "loops", "filters"];

export const pack = named(
  "Pack",
  fields("A compiled set of prompts and tools, in the PromptPack format.", {
    $schema: optional(text("The address of the format's schema.")),
    id: packId,
    name: packName,
    version: text("The pack's version.", SEMVER),
    description: optional(packDescription),
    template_engine: fields("What a runtime needs to render the templates.", {
      version: text("The version of the template language."),
      syntax: text("How a variable is written."),
      features: optional(list("The features in use.", choice("A feature.", FEATURES))),
    }),
    prompts: map("The prompts, by task type.", prompt, { minProperties: 1 }),
    tools: optional(map("The tools, by name.", tool)),
    fragments: optional(map("Shared text, by name. promptpack inlines its own.", Type.String())),
    metadata: optional(
      openFields("Facts about the pack.", {
        ...metadataFields,
        language: packLanguage,
        governance: optional(governance),
        "x-promptpack": optional(extension),
      }),
    ),
    compilation: optional(
      named(
        "CompilationInfo",
        openFields("How the pack was built.", {
          ...compilationFields,
          schema: text("The major version of the format."),
          source: optional(text("Where the sources are.")),
        }),
      ),
    ),
    evals: optional(evals),
    ...orchestrationFields,
  }),
);
