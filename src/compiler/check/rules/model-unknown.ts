import { identifyModel } from "../../../adapters/models/identify.js";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { ProjectCheck, Rule } from "../check.js";

const modelUnknown = defineWarning<{ model: string }>("model-unknown", {
  about: "A name in the config's `models` shows no model family that has rules.",
  message: ({ model }) => `No rules are known for the model ${quote(model)}, so nothing is checked for it.`,
  hint: () =>
    "Name a model of OpenAI, Anthropic or Google with its version, such as gpt-5.1, or remove it from models.",
});

/** A clean build would otherwise seem to vouch for the model. */
const checkProject: ProjectCheck = ({ config, placeOf }, report) => {
  config.models?.forEach((model, index) => {
    if (!identifyModel(model)) report(modelUnknown(placeOf("models").at(index), { model }));
  });
};

export const modelUnknownRule: Rule = { warning: modelUnknown, checkProject };
