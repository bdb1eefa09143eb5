import { Type } from "typebox";
import {
  anything,
  choice,
  fields,
  flag,
  integer,
  list,
  map,
  matching,
  NOT_EMPTY,
  named,
  number,
  openFields,
  optional,
  text,
} from "./builders.js";
import { extensions } from "./governance.js";

export const variableType = named(
  "VariableType",
  choice("The kind of value that callers pass.", ["string", "number", "boolean", "object", "array"]),
);

const validation = named(
  "Validation",
  fields("Limits on a value, checked on every render.", {
    pattern: optional(text("A regular expression that a string must match.")),
    min_length: optional(integer("The fewest characters of a string, or items of an array.")),
    max_length: optional(integer("The most characters of a string, or items of an array.", 1)),
    minimum: optional(number("The smallest number allowed.")),
    maximum: optional(number("The largest number allowed.")),
    enum: optional(list("The only values allowed.", Type.Unknown())),
  }),
);

export const variableFields = {
  default: optional(anything("The value used when the caller gives none.")),
  description: optional(text("What the variable holds.")),
  example: optional(anything("A sample value, for readers and tools.")),
  validation: optional(validation),
};

export const jsonSchema = named("JsonSchema", map("A JSON Schema."));

export const testedModel = named(
  "TestedModel",
  fields("How the prompt fared on one model.", {
    provider: text("Who serves the model."),
    model: text("The model's name."),
    date: text("The day of the test, as YYYY-MM-DD.", { format: "date" }),
    success_rate: optional(number("The share of runs that passed, from 0 to 1.", { minimum: 0, maximum: 1 })),
    avg_tokens: optional(number("Mean tokens per run.", { minimum: 0 })),
    avg_cost: optional(number("Mean cost per run, in US dollars.", { minimum: 0 })),
    avg_latency_ms: optional(number("Mean time per run, in milliseconds.", { minimum: 0 })),
    notes: optional(text("Remarks on the test.")),
  }),
);

export const validatorFields = {
  type: text("The check to run, such as banned_words, max_length, regex or json_schema.", NOT_EMPTY),
  params: optional(map("The check's settings.")),
};

/** What a prompt's validator has beyond a test's. */
export const guardFields = {
  id: optional(
    text(
      "A name that governance refers to it by, unique in the pack.",
      matching("^[a-z][a-z0-9_-]*$", "a lower-case slug with a letter first"),
    ),
  ),
  enabled: optional(flag("Whether the check runs. The default is true.")),
  fail_on_violation: optional(
    flag("Deprecated. With false, a violation is reported and the answer is still accepted."),
  ),
  message: optional(text("What to say on a violation.")),
  extensions,
};

export const TRIGGERS = [
  "every_turn",
  "on_session_complete",
  "sample_turns",
  "sample_sessions",
  "on_conversation_complete",
  "on_workflow_step",
];

export const evalFields = {
  id: text("A name that is unique among its neighbours.", NOT_EMPTY),
  type: text("The kind of evaluation, which the host runtime defines.", NOT_EMPTY),
  trigger: choice("When it runs.", TRIGGERS),
  description: optional(text("What it measures.")),
  sample_percentage: optional(number("The share that a sampling trigger takes.", { minimum: 0, maximum: 100 })),
  enabled: optional(flag("Whether it runs. The default is true.")),
  params: optional(map("The evaluation's settings.")),
  metric: optional(
    openFields("The metric that receives the result.", {
      name: text("The metric's name.", matching("^[a-zA-Z_:][a-zA-Z0-9_:]*$", "a Prometheus metric name")),
      type: choice("The metric's kind.", ["gauge", "counter", "histogram", "boolean"]),
      range: optional(
        openFields("The values that it can take.", {
          min: optional(number("The lowest value.")),
          max: optional(number("The highest value.")),
        }),
      ),
    }),
  ),
  threshold: optional(map("What counts as a pass.")),
  message: optional(text("What to report on a failure.")),
  when: optional(map("Conditions under which it runs.")),
  groups: optional(list("Groups that it belongs to.")),
  extensions,
};

export const evalDefinition = named(
  "EvalDefinition",
  fields("An evaluation that a host runtime runs on conversations.", evalFields),
);

const cost = (description: string) => optional(number(`${description}, in US dollars.`, { minimum: 0 }));

export const metadataFields = {
  domain: optional(text("The subject area, such as customer-support.")),
  tags: optional(list("Words to search by.")),
  cost_estimate: optional(
    named(
      "CostEstimate",
      openFields("The cost of one run.", {
        min_cost_usd: cost("The lowest cost"),
        max_cost_usd: cost("The highest cost"),
        avg_cost_usd: cost("The mean cost"),
      }),
    ),
  ),
};

export const packLanguage = optional(
  text("The main language, as an ISO 639-1 code.", matching("^[a-z]{2}$", "two lower-case letters, such as en")),
);

export const promptMetadata = named(
  "PromptMetadata",
  openFields("Facts about the prompt, for people and tools.", {
    ...metadataFields,
    language: optional(text("The main language, such as en.")),
    performance: optional(
      fields("Figures from test runs.", {
        avg_latency_ms: optional(number("Mean time per run, in milliseconds.")),
        p95_latency_ms: optional(number("The 95th percentile of time per run, in milliseconds.")),
        avg_tokens: optional(number("Mean tokens per run.")),
        success_rate: optional(number("The share of runs that passed, from 0 to 1.")),
      }),
    ),
    changelog: optional(
      list(
        "What changed in each version.",
        fields("One change.", {
          version: text("The version that brought it."),
          date: text("The day, as YYYY-MM-DD."),
          author: optional(text("Who made it.")),
          description: text("What changed."),
        }),
      ),
    ),
  }),
);

export const compilationFields = {
  compiled_with: text("The compiler's name and version."),
  created_at: text("The time of the build, in RFC 3339.", { format: "date-time" }),
};
