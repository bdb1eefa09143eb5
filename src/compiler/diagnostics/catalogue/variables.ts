import { quote } from "../../../support/wording.js";
import { defineError } from "../finding.js";

export const variableDuplicate = defineError<{ name: string }>("variable-duplicate", {
  about: "A prompt declares a variable twice.",
  message: ({ name }) => `The variable ${quote(name)} is declared twice.`,
  hint: () => "Remove one of the declarations.",
});

export const variableDefaultInvalid = defineError<{ name: string; value: unknown; problem: string }>(
  "variable-default-invalid",
  {
    about: "A variable's default breaks its own type, validation or schema.",
    message: ({ name, value, problem }) => `The default of ${quote(name)} is ${quote(value)}, but it ${problem}.`,
    hint: () => "Change the default, or the rule that it breaks.",
  },
);

export const variableFixedInvalid = defineError<{ name: string; value: unknown; problem: string }>(
  "variable-fixed-invalid",
  {
    about: "A value fixed by `vars` or `--var` breaks the variable's type or validation, or a helper cannot take it.",
    message: ({ name, value, problem }) =>
      `${quote(name)} is fixed to ${quote(value)} for this build, but it ${problem}.`,
    hint: () => "Change the value in vars or --var.",
  },
);
