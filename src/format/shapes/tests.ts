import { Type } from "typebox";
import { fields, flag, list, map, NOT_EMPTY, named, number, optional, text } from "./builders.js";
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

export const promptTest = named(
  "PromptTest",
  fields("One case for promptpack test. Tests stay out of the pack.", {
    name: optional(text("What it shows.", NOT_EMPTY)),
    vars: optional(map("The values of the prompt's variables.")),
    state: optional(promptState),
    route: optional(text("One of the prompt's routes.")),
    seed: optional(Type.Integer({ description: "Fixes the random picks. The default is 0." })),
    model: optional(text("The model, which also picks its override.")),
    input: optional(text("The user's turn.")),
    prompt: optional(
      named("TextAssertions", fields("What must hold of the rendered text. No model is needed.", textFields)),
    ),
    response: optional(
      fields("What must hold of a model's answer, beside the prompt's own validators.", {
        ...textFields,
        validators: optional(list("More checks.", fields("One check.", validatorFields))),
        calls_tools: optional(list("Tools that the answer must call.")),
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
        min_rubric_score: optional(score("The lowest score by the rubric. The default is 0.7.")),
      }),
    ),
  }),
);
