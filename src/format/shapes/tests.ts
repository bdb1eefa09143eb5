import { Type } from "typebox";
import {
  anything,
  either,
  fields,
  flag,
  integer,
  list,
  map,
  NOT_EMPTY,
  named,
  number,
  optional,
  text,
} from "./builders.js";
import { validatorFields } from "./prompt-parts.js";
import { promptState } from "./sections.js";

const texts = (description: string) =>
  optional(Type.Unsafe({ type: ["string", "array"], items: Type.String(), description }));
const score = (description: string) => number(description, { minimum: 0, maximum: 1 });

const textFields = {
  contains: texts("Text that must occur, or a list."),
  not_contains: texts("Text that must not occur, or a list."),
  matches: texts("A regular expression that must match, or a list."),
  equals: optional(text("The whole text.")),
};

const judge = named(
  "Judge",
  fields("A question about the answer, which a model settles.", {
    name: optional(text("What it checks.")),
    model: optional(text("The model to ask, unless the run names one. The default is the test's.")),
    system: optional(text("Its system message.")),
    prompt: list("Its question, in pieces. The answer goes between each two.", Type.String(), { minItems: 1 }),
    choices: list(
      "The first of these that its reply holds, in any case, is its verdict.",
      fields("One verdict.", { text: text("What the reply holds."), passes: flag("Whether the test then passes.") }),
      { minItems: 1 },
    ),
  }),
);

const byPath = (description: string) => optional(map(`${description}, by a path such as items[0].id.`));

const expectedCall = named(
  "ExpectedCall",
  fields("A call that the model must make.", {
    name: text("The tool."),
    arguments: byPath("The values that its arguments must have"),
  }),
);

const scriptedResult = named(
  "ScriptedResult",
  fields("What a tool gives when the model calls it.", {
    name: text("The tool."),
    arguments: byPath("Only for a call whose arguments have these values"),
    result: anything("What the model gets: text as it is, and anything else as JSON."),
  }),
);

export const promptTest = named(
  "PromptTest",
  fields("One case for promptpack test. Tests stay out of the pack.", {
    name: optional(text("What it shows.", NOT_EMPTY)),
    cases: optional(
      text("A CSV, TSV, JSONL, JSON or YAML file with one case a row, by its path from this file.", NOT_EMPTY),
    ),
    vars: optional(map("The values of the prompt's variables.")),
    state: optional(promptState),
    route: optional(text("One of the prompt's routes.")),
    seed: optional(Type.Integer({ description: "Fixes the random picks. The default is 0." })),
    model: optional(text("The model, which also picks its override.")),
    history: optional(list("The conversation before the user's turn.", map("One message, with role and content."))),
    input: optional(text("The user's turn.")),
    tool_results: optional(list("What the tools give, so that the model can go on to its answer.", scriptedResult)),
    prompt: optional(
      named("TextAssertions", fields("What must hold of the rendered text. No model is needed.", textFields)),
    ),
    response: optional(
      fields("What must hold of a model's answer, beside the prompt's own validators.", {
        ...textFields,
        validators: optional(list("More checks.", fields("One check.", validatorFields))),
        equals_json: optional(anything("The whole answer as JSON, with any spacing and order of keys.")),
        json: byPath("The values that the answer's JSON must have"),
        calls_tools: optional(
          list(
            "Tools that the model must call.",
            either("A tool's name, or a call with its arguments.", { type: "object" }, expectedCall, Type.String()),
          ),
        ),
        check: texts("A function of your own, as in ./checks.ts#isPolite, or a list."),
        evals: optional(flag("Whether the pack's evals must pass. False does not run them.")),
        max_total_tokens: optional(integer("The most tokens, of requests and answers together.")),
        max_output_tokens: optional(integer("The most tokens that the model may write.")),
        max_cost: optional(number("The most US dollars, at the prices of --price.", { minimum: 0 })),
        max_latency_ms: optional(number("The most milliseconds that the model may take.", { minimum: 0 })),
        min_score: optional(score("The lowest weighted score of form.")),
        min_scores: optional(
          fields(
            "The lowest score of form, by criterion.",
            Object.fromEntries(
              ["relevance", "completeness", "structure", "length"].map((name) => [
                name,
                optional(score(`For ${name}.`)),
              ]),
            ),
          ),
        ),
        rubric: optional(text("What a good answer does. The model judges the answer by it.", NOT_EMPTY)),
        judges: optional(list("Questions about the answer, each with its own choices.", judge)),
        judge_model: optional(text("The model that judges, as in gpt-4o or openai:gpt-4o.", NOT_EMPTY)),
        min_rubric_score: optional(score("The lowest score by the rubric. The default is 0.7.")),
      }),
    ),
  }),
);
