import { type TProperties, type TSchema, Type } from "typebox";
import {
  anything,
  choice,
  either,
  fieldEquals,
  fields,
  flag,
  hasField,
  IDENTIFIER,
  integer,
  list,
  map,
  matching,
  NOT_EMPTY,
  named,
  openChoice,
  openFields,
  optional,
  ref,
  text,
} from "./builders.js";
import { extensions, governance } from "./governance.js";
import { providerKey, requires } from "./requirements.js";

const state = named(
  "WorkflowState",
  fields("One state of a workflow.", {
    prompt_task: optional(text("The task type of the prompt that runs here.")),
    description: optional(text("What happens here.")),
    on_event: optional(map("The next state for each event. Only a terminal state can do without.", Type.String())),
    persistence: optional(openChoice("Whether the conversation is kept.", ["transient", "persistent"])),
    orchestration: optional(choice("Who drives the state.", ["internal", "external", "hybrid", "composition"])),
    control: optional(
      choice("Who has the next turn after the state is entered. The default is user.", ["user", "agent"]),
    ),
    composition: optional(text("The composition that runs here, in place of a prompt.")),
    skills: optional(text("A pattern for the skills offered here, or none.")),
    terminal: optional(flag("Whether the workflow ends here.")),
    max_visits: optional(integer("How often the state may be entered.", 1)),
    on_max_visits: optional(text("The state to go to after that.")),
    artifacts: optional(
      map(
        "Values that are kept between visits, which templates read as {{artifacts.name}}.",
        fields("One artifact.", {
          type: text("Its media type."),
          description: optional(text("What it holds.")),
          mode: optional(choice("What a new value does to the old one.", ["replace", "append"])),
        }),
      ),
    ),
    extensions,
  }),
);

const workflow = named(
  "Workflow",
  fields("A state machine over the pack's prompts.", {
    version: integer("The version of the workflow format.", 1),
    entry: text("The first state."),
    states: map("The states, by name.", state, { minProperties: 1 }),
    engine: optional(map("Settings for the runtime that executes it.")),
  }),
);

const agent = fields("One agent.", {
  description: optional(text("What it does.")),
  tags: optional(list("Words to find it by.")),
  input_modes: optional(list("The media types that it reads.")),
  output_modes: optional(list("The media types that it writes.")),
  state: optional(text("The workflow state that it starts in.")),
  governance: optional(governance),
  extensions,
});

const agents = named(
  "Agents",
  fields("Prompts that other agents can call.", {
    entry: text("The member that takes incoming requests."),
    members: map("The agents, by task type.", agent, { minProperties: 1 }),
  }),
);

const skill = named(
  "Skill",
  either(
    "Instructions that an agent loads when it needs them.",
    { type: "string" },
    text("A folder of skills, or a package reference."),
    either(
      "A skill on disk, or written out.",
      hasField("path"),
      fields("A skill on disk.", {
        path: text("Its folder, relative to the config."),
        preload: optional(flag("Whether it is loaded from the start.")),
      }),
      fields("A skill written out.", {
        name: text("Its name.", NOT_EMPTY),
        description: text("When to use it.", NOT_EMPTY),
        instructions: text("What the agent should do.", NOT_EMPTY),
      }),
    ),
  ),
);

/** The first variant whose test passes applies. */
const firstOf = (description: string, variants: [Record<string, unknown>, TSchema][], last: TSchema): TSchema =>
  variants.reduceRight((otherwise, [test, shape]) => either(description, test, shape, otherwise), last);

const path = text("A reference to the value to test.");
const OPERATORS = [
  "equals",
  "not_equals",
  "in",
  "not_in",
  "less_than",
  "less_than_or_equals",
  "greater_than",
  "greater_than_or_equals",
];
const predicate = named(
  "Predicate",
  firstOf(
    "A condition on earlier results.",
    [
      [hasField("all_of"), openFields("All hold.", { all_of: list("The conditions.", ref("Predicate")) })],
      [hasField("any_of"), openFields("One holds.", { any_of: list("The conditions.", ref("Predicate")) })],
      [hasField("not"), openFields("The opposite holds.", { not: ref("Predicate") })],
      [hasField("exists"), openFields("A value exists.", { path, exists: flag("Whether it must exist.") })],
    ],
    openFields("A comparison.", { path, op: choice("How to compare.", OPERATORS), value: anything("With what.") }),
  ),
);

const promptStepFields = {
  prompt_task: text("The task type of the prompt to run."),
  input: optional(Type.Unsafe({ type: ["string", "object"], description: "What the prompt receives." })),
  output_schema: optional(text("A reference to the schema of the result.")),
  provider: providerKey,
};

const STEP_FIELDS: Record<string, TProperties> = {
  prompt: promptStepFields,
  agent: {
    ...promptStepFields,
    tools: optional(list("The tools that the agent may call.")),
    termination: openFields(
      "When the agent stops: give max_steps, tool_called or both.",
      { max_steps: optional(integer("After this many steps.", 1)), tool_called: optional(text("After this tool.")) },
      { if: { required: ["tool_called"] }, else: { required: ["max_steps"] } },
    ),
  },
  tool: { tool: text("The tool to call."), args: optional(map("Its arguments.")) },
  branch: {
    predicate,
    // biome-ignore lint/suspicious/noThenProperty: the pack format names this field.
    then: text("The step to take if it holds."),
    else: optional(text("The step to take if not.")),
  },
  parallel: {
    branches: list("Steps that run side by side.", ref("Step"), { minItems: 2 }),
    reduce: openFields("How the results are joined.", {
      strategy: text("The way to join them."),
      into: text("The name of the joined result."),
    }),
  },
};

const stepOf = (kind: TSchema, own: TProperties): TSchema =>
  openFields("One step of a composition.", {
    id: text("A name that is unique in the composition.", IDENTIFIER),
    kind,
    description: optional(text("Why it is there.")),
    depends_on: optional(list("Steps that must finish first.")),
    modifiers: optional(
      openFields("Additions to the step.", {
        retry: optional(openFields("Retries.", { max_attempts: optional(integer("The most attempts.", 1)) })),
        eval: optional(list("The ids of evals to run on the result.")),
      }),
    ),
    ...own,
  });

const kindOf = (kinds: string[]): TSchema => choice("What the step does.", kinds);

const VENDOR_KIND = matching("^[a-z][a-z0-9_-]*\\.[a-z][a-z0-9_.-]*$", "a vendor's kind, such as acme.judge");

const step = named(
  "Step",
  firstOf(
    "One step of a composition.",
    Object.entries(STEP_FIELDS).map(([kind, own]) => [fieldEquals("kind", kind), stepOf(kindOf([kind]), own)]),
    // A kind with a dot is a vendor's. For any other, the error lists the known ones.
    Type.Unsafe({
      ...stepOf(
        either(
          "What the step does.",
          { pattern: "\\." },
          text("A vendor's kind.", VENDOR_KIND),
          kindOf(Object.keys(STEP_FIELDS)),
        ),
        {},
      ),
      "x-no-type": true,
    }),
  ),
);

const composition = named(
  "Composition",
  fields("A graph of steps that turns an input into an output.", {
    version: Type.Integer({ const: 1, description: "The version of the composition format." }),
    description: optional(text("What it does.")),
    input_schema: optional(text("A reference to the schema of its input.")),
    output_schema: optional(text("A reference to the schema of its output.")),
    output: optional(text("The step whose result is the output.")),
    steps: list("The steps, in order.", step, { minItems: 1 }),
    engine: optional(map("Settings for the runtime that executes it.")),
    extensions,
  }),
);

export const orchestrationFields = {
  workflow: optional(workflow),
  agents: optional(agents),
  skills: optional(list("Skills that the pack's agents can load.", skill)),
  compositions: optional(map("Compositions, by name.", composition)),
  requires: optional(requires),
};
