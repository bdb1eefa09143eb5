import { toAnthropic } from "../../../adapters/anthropic.js";
import { toGemini } from "../../../adapters/gemini.js";
import { identifyModel, type ModelMaker } from "../../../adapters/models/identify.js";
import { subjectOf } from "../../../adapters/normalize/reporter.js";
import { toOpenAI } from "../../../adapters/openai.js";
import { toOpenAIResponses } from "../../../adapters/openai-responses.js";
import type { AdapterOptions, Unsupported } from "../../../adapters/options.js";
import type { AssembledPrompt } from "../../../runtime/assembled-prompt.js";
import { pickOverride } from "../../../runtime/models.js";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { outlineOf } from "../outline.js";

const modelRefuses = defineWarning<{ name: string; model: string; what: string; isSetting: boolean }>("model-refuses", {
  about:
    "One of the config's `models` would refuse a prompt's settings, tool choice, output schema or order of messages.",
  message: ({ name, model, what }) => `The prompt ${quote(name)} has ${what}, which ${model} would refuse.`,
  hint: ({ model, isSetting }) =>
    isSetting
      ? `Change it, or remove it for this model with null in model_overrides.${quote(model)}.parameters.`
      : "Change it, or take the model out of models.",
});

type Adapter = (prompt: AssembledPrompt, options: AdapterOptions) => unknown;

/** The adapters themselves are asked, so the build and the app cannot disagree. */
const ADAPTERS: Record<ModelMaker, Adapter[]> = {
  openai: [toOpenAI, toOpenAIResponses],
  anthropic: [toAnthropic],
  gemini: [toGemini],
};

/** What the model refuses through every one of its APIs, since the app may use either. */
function refusals(prompt: AssembledPrompt, model: string, maker: ModelMaker): Unsupported[] {
  // The app may give the limit that Anthropic needs.
  const maxTokens = (prompt.generation?.max_tokens ?? prompt.parameters.max_tokens) ? undefined : 1;
  const [first = [], ...others] = ADAPTERS[maker].map((adapter) => {
    const found: Unsupported[] = [];
    adapter(prompt, { model, maxTokens, onUnsupported: (each) => found.push(each) });
    return found;
  });
  return first.filter(({ path }) => others.every((found) => found.some((each) => each.path === path)));
}

const checkPrompt: PromptCheck = (linked, { config, report }) => {
  for (const model of new Set(config.models)) {
    const known = identifyModel(model);
    if (!known) continue;
    const { prompt, placeOf } = outlineOf(linked, pickOverride([...linked.overrides.keys()], model));
    for (const refusal of refusals(prompt, model, known.maker)) {
      // `tool-refused` reports a tool once, not for each prompt that allows it.
      if (refusal.path.startsWith("tools.")) continue;
      const what = subjectOf(refusal).replace(` to ${model}`, "");
      const isSetting = /^(parameters|generation)\./.test(refusal.path);
      report(modelRefuses(placeOf(refusal.path), { name: linked.source.name, model, what, isSetting }));
    }
  }
};

export const modelRefusesRule: Rule = { warning: modelRefuses, checkPrompt };
