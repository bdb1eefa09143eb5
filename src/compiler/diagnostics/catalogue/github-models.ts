import { quote } from "../../../support/wording.js";
import { defineWarning } from "../finding.js";

export const fieldIgnored = defineWarning<{ name: string; reason: string; advice: string }>("github-field-ignored", {
  about: "A field of a GitHub Models file has no effect on the prompt or on its tests.",
  message: ({ name, reason }) => `${quote(name)} is left out, because ${reason}.`,
  hint: ({ advice }) => advice,
});

export const judgeBlind = defineWarning("github-judge-blind", {
  about: "The prompt of an `llm` evaluator in a GitHub Models file has no `{{completion}}`.",
  message: () => "This judge never sees the answer that it is to judge.",
  hint: () => "Write {{completion}} where the answer goes.",
});

export const placeholderIgnored = defineWarning<{ name: string }>("github-placeholder-ignored", {
  about: "A placeholder in a GitHub Models file has spaces inside its braces, so it is text.",
  message: () => "The model will see this as it is, because GitHub fills in no placeholder that has spaces in it.",
  hint: ({ name }) => `Write {{${name}}}.`,
});
