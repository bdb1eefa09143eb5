import { SOURCE_FORMATS } from "../source-formats.js";
import {
  choice,
  either,
  fields,
  flag,
  integer,
  lenient,
  list,
  map,
  named,
  openFields,
  optional,
  text,
} from "./builders.js";
import { governance } from "./governance.js";
import { orchestrationFields } from "./orchestration.js";
import { packDescription, packId, packName } from "./pack.js";
import { evalDefinition, metadataFields, packLanguage } from "./prompt-parts.js";

export const config = named(
  "Config",
  fields("How to build one pack. Paths are relative to the config's folder.", {
    $schema: optional(text("The address of this schema, for editors.")),
    id: optional(packId),
    name: optional(packName),
    version: optional(text("The pack's version. The default is 1.0.0.")),
    description: optional(packDescription),
    metadata: optional(
      openFields("Facts about the pack.", {
        ...metadataFields,
        language: packLanguage,
        // The build checks it, and only warns.
        governance: optional(lenient("What people declare about the agent.", governance, {})),
      }),
    ),
    include: optional(
      list(
        "The files, folders, patterns and packages to read. A ! in front leaves files out. The default is prompts, fragments and tools.",
      ),
    ),
    formats: optional(
      map(
        "The format of the files that fit each pattern, folder or path. The last that fits counts.",
        choice("A source format.", [...SOURCE_FORMATS]),
      ),
    ),
    out: optional(text("Where the pack goes. The default is dist/<id>.pack.json.")),
    types: optional(text("Where the declarations of the pack's prompts go, as in src/support.pack.d.ts.")),
    module: optional(text("The folder that gets a typed function for each prompt, as in src/prompts.")),
    standalone: optional(flag("Whether the module holds all the code that it needs, and imports no package.")),
    maxTokens: optional(integer("A prompt whose fixed text has more tokens than this draws a warning.", 1)),
    models: optional(list("The models that the prompts are sent to. The build warns of what they would refuse.")),
    env: optional(text("The environment that settles #ECP-IF-ENV blocks.")),
    vars: optional(map("Variables to fix at build time.")),
    target: optional(choice("portable rejects whatever other runtimes would render differently.", ["portable"])),
    strict: optional(flag("Makes every warning an error, as --strict does, in every command and plugin.")),
    rules: optional(
      map("The level of each warning, by code.", choice("A level.", ["off", "warning", "warn", "error"])),
    ),
    hub: optional(
      fields("The hub that the project publishes to and imports from.", {
        url: optional(text("Its address.")),
        namespace: optional(text("The project's namespace, such as acme/support.")),
        uses: optional(list("Where imports are looked for after that namespace, in order.")),
      }),
    ),
    evals: optional(list("Evaluations for the whole pack.", evalDefinition)),
    validators: optional(
      map(
        "The handlers that promptpack test runs for custom validators and evals, by type.",
        named("ValidatorSource", text("A function, or the place of one, as in ./checks.ts#noPrices.")),
      ),
    ),
    ...orchestrationFields,
  }),
);

export const configFile = either(
  "One pack's config, or a list for several packs.",
  { type: "array" },
  list("The packs.", config, { minItems: 1 }),
  config,
);
