import { type TSchema, Type } from "typebox";
import { CLUSTER_FIELDS } from "../cluster-fields.js";
import {
  anything,
  choice,
  either,
  fields,
  flag,
  hasField,
  list,
  map,
  NOT_EMPTY,
  named,
  openFields,
  optional,
  text,
} from "./builders.js";
import { placeholder, role } from "./extension.js";
import { extensions, toolAnnotations } from "./governance.js";
import { contentPart, media } from "./media.js";
import { orchestrationFields } from "./orchestration.js";
import {
  compilationFields,
  evalDefinition,
  guardFields,
  jsonSchema,
  promptMetadata,
  testedModel,
  validatorFields,
  variableFields,
  variableType,
} from "./prompt-parts.js";
import { providerKey } from "./requirements.js";
import { engineFields } from "./sections.js";
import { modelOverrideSpec, parametersSpec, toolPolicySpec } from "./settings.js";
import { promptTest } from "./tests.js";

const objectMeta = named(
  "ObjectMeta",
  fields(
    "The manifest's identity.",
    {
      name: optional(text("Its name. The default is the file's stem.", NOT_EMPTY)),
      namespace: optional(text("The group that it belongs to.")),
      labels: optional(map("Short values to select by.", Type.String())),
      annotations: optional(map("Notes for tools.", Type.String())),
    },
    { patternProperties: { [`^(?:${CLUSTER_FIELDS.join("|")})$`]: true } },
  ),
);

const manifest = (kind: string, description: string, spec: TSchema): TSchema =>
  fields(description, {
    $schema: optional(text("The address of this schema, for editors.")),
    apiVersion: optional(choice("The version of the manifest format.", ["promptkit.altairalabs.ai/v1alpha1"])),
    kind: choice("What the manifest describes.", [kind]),
    metadata: optional(objectMeta),
    spec,
    status: optional(anything("What a cluster reports. It is ignored.")),
  });

const version = optional(text("A semantic version. A short one is padded, and any other is kept as a label."));

const variable = named(
  "VariableSpec",
  fields("A value that callers pass.", {
    name: text("The name that templates use.", NOT_EMPTY),
    type: optional(variableType),
    required: optional(flag("Whether callers must give it. The default is true, unless it has a default.")),
    ...variableFields,
    schema: optional(jsonSchema),
    binding: optional(map("Where a host runtime finds the value.")),
  }),
);

const fragmentRef = named(
  "FragmentRef",
  fields("A fragment that the template can insert as {{name}}.", {
    name: text("The fragment's name. It may hold variables, as in persona_{{region}}.", NOT_EMPTY),
    path: optional(text("Its file, relative to this one. It may hold variables too.", NOT_EMPTY)),
    required: optional(flag("Whether a missing fragment is an error, rather than empty. The default is true.")),
  }),
);

const validator = fields("A check on the model's answer.", { ...validatorFields, ...guardFields });

const message = named(
  "MessageSpec",
  fields("One message of a chat prompt.", {
    role,
    content: either(
      "Its template, or a list of text and media parts.",
      { type: "array" },
      list("Its parts.", contentPart, { minItems: 1 }),
      Type.String(),
    ),
    name: optional(text("The speaker's name.")),
    metadata: optional(map("Data that travels with the message.")),
  }),
);

const example = fields(
  "One exchange for the model to imitate. A string is a template; any other value prints as JSON.",
  {
    input: anything("What the user says."),
    output: anything("What the model answers."),
  },
);

export const promptSpec = named(
  "PromptSpec",
  fields("The prompt.", {
    task_type: optional(text("The name that callers load it by. The default is metadata.name.", NOT_EMPTY)),
    version,
    description: optional(text("What it is for.")),
    system_template: optional(text("The template of the system message.")),
    messages: optional(
      list(
        "The messages that follow the system message.",
        either("A message or a placeholder.", hasField("placeholder"), placeholder, message),
      ),
    ),
    examples: optional(list("Few-shot examples, which go after the system message.", example)),
    output_schema: optional(jsonSchema),
    template_format: optional(
      choice("The language of the templates. The default is handlebars. With none, braces are text.", [
        "handlebars",
        "f-string",
        "jinja2",
        "mustache",
        "none",
      ]),
    ),
    ...engineFields,
    template_engine: optional(
      fields("Accepted for other tools. The pack records what its templates really use.", {
        version: optional(text("The version of the template language.")),
        syntax: optional(choice("How a variable is written.", ["{{variable}}"])),
        features: optional(list("The features in use.")),
      }),
    ),
    fragments: optional(list("Fragments that the templates insert by name.", fragmentRef)),
    variables: optional(list("The values that callers pass.", variable)),
    model_overrides: optional(map("Changes for particular models, by name or glob.", modelOverrideSpec)),
    allowed_tools: optional(list("The names of the tools that the model may call.")),
    tool_policy: optional(toolPolicySpec),
    parameters: optional(parametersSpec),
    media: optional(media),
    validators: optional(list("Checks on the answer.", validator)),
    evals: optional(list("Evaluations that a host runtime runs.", evalDefinition)),
    tests: optional(list("Cases for promptpack test.", promptTest)),
    tested_models: optional(list("Results of tests.", testedModel)),
    metadata: optional(promptMetadata),
    provider: providerKey,
    extensions,
    compilation: optional(
      fields("Accepted for other tools. The pack records its own build.", {
        ...compilationFields,
        schema: optional(text("The major version of the format.")),
      }),
    ),
  }),
);

export const fragmentSpec = named(
  "Fragment",
  fields("Text that prompts share.", {
    content: text("The fragment's template."),
    fragment_type: optional(text("A category, such as persona or policy.")),
    version,
    description: optional(text("What it is for.")),
    metadata: optional(
      openFields("Facts about the fragment, which a hub keeps.", {
        tags: optional(list("Words to find it by.", Type.String())),
      }),
    ),
    source_file: optional(text("Accepted for other tools.")),
    resolved_at_compile: optional(flag("Accepted for other tools.")),
  }),
);

const RUN_FIELDS = ["output_schema", "mode", "timeout_ms", "http", "exec", "client"];

export const toolSpec = named(
  "ToolSpec",
  fields(
    "A function that the model may call.",
    {
      name: optional(text("The name that the model calls it by, if metadata has none.", NOT_EMPTY)),
      description: text("What it does, for the model.", NOT_EMPTY),
      input_schema: optional(jsonSchema),
      ...toolAnnotations,
      ...Object.fromEntries(RUN_FIELDS.map((name) => [name, optional(anything("How it runs: no part of a pack."))])),
    },
    { patternProperties: { "^mock_": true } },
  ),
);

const fileList = (what: string): TSchema =>
  list(`The ${what} files.`, openFields("One file.", { file: text("Its path, relative to this file.", NOT_EMPTY) }));

const arenaSpec = openFields("What goes into the pack. The test harness's other fields are ignored.", {
  prompt_configs: optional(fileList("prompt")),
  prompt_specs: optional(map("Prompts written out, by task type.", promptSpec)),
  tools: optional(fileList("tool")),
  tool_specs: optional(map("Tools written out, by name.", toolSpec)),
  pack_evals: optional(list("Evaluations for the whole pack.", evalDefinition)),
  ...orchestrationFields,
});

export const promptConfig = named("PromptConfig", manifest("PromptConfig", "A prompt.", promptSpec));
export const fragmentConfig = named("FragmentConfig", manifest("Fragment", "A fragment.", fragmentSpec));
export const toolConfig = named("ToolConfig", manifest("Tool", "A tool.", toolSpec));
export const arenaConfig = named("ArenaConfig", manifest("Arena", "A test harness's config, as a build.", arenaSpec));
