import { quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const providerUnknown = defineError<{ key: string; keys: string[] }>("provider-unknown", {
  about: "A prompt or a step names a provider that `requires.providers` does not declare.",
  message: ({ key }) => `The pack requires no provider with the key ${quote(key)}.`,
  hint: ({ key, keys }) =>
    keys.length > 1
      ? suggest(key, keys)
      : "Declare it under requires.providers in the config. The name of an API, such as openai, goes under generation.",
});

export const providerOptional = defineWarning<{ key: string }>("provider-optional", {
  about: "A prompt or a step runs on a provider that is declared as optional.",
  message: ({ key }) => `The provider ${quote(key)} is optional, but this cannot run without it.`,
  hint: () => "Remove its required: false, or name another provider.",
});

export const providerUnfit = defineWarning<{ key: string; role: string; isPromptStep: boolean }>("provider-unfit", {
  about: "A state or a step needs free text from a provider whose role is not `llm`.",
  message: ({ key, role }) => `This needs text, but runs on the provider ${quote(key)}, whose role is ${quote(role)}.`,
  hint: ({ isPromptStep }) => `Name a provider whose role is llm${isPromptStep ? ", or add an output_schema" : ""}.`,
});

export const controlUnused = defineWarning<{ name: string }>("control-unused", {
  about: "A terminal state has `control: agent`.",
  message: ({ name }) => `The workflow ends in ${quote(name)}, so the agent gets no next turn.`,
  hint: () => "Remove control or terminal.",
});

export const controlEndless = defineWarning<{ names: string[] }>("control-endless", {
  about: "States with `control: agent` lead only to each other, and none has `max_visits`.",
  message: ({ names }) => `The agent never gives up its turn in ${names.map(quote).join(", ")}.`,
  hint: () => "Add an event that leads to the user or to a terminal state, or set max_visits.",
});

export const governanceInvalid = defineWarning<{ problem: string; advice: string }>("governance-invalid", {
  about: "A config's `metadata.governance` breaks the rules of the pack format, so `validate` would refuse the pack.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const termUndeclared = defineWarning<{ prefix: string }>("term-undeclared", {
  about: "A term of governance has a prefix that is neither well known nor in `vocabularies`.",
  message: ({ prefix }) => `No vocabulary has the prefix ${quote(prefix)}.`,
  hint: () => "Correct it, or give its address under the governance's vocabularies.",
});

export const validatorObserving = defineWarning<{ type: string }>("validator-observing", {
  about: "A validator has `fail_on_violation: false`, which PromptPack 1.7 deprecates.",
  message: ({ type }) => `fail_on_violation is deprecated, and other runtimes enforce ${quote(type)} in spite of it.`,
  hint: () => "To measure without rejecting, move the check to evals. To turn it off, write enabled: false.",
});
