import { listed, quote, suggest } from "../../../support/wording.js";
import { defineError } from "../finding.js";

export const projectEmpty = defineError<{ searched: string[]; configAbove?: string }>("project-empty", {
  about: "The project has no prompt, and a pack needs one.",
  message: () => "This project has no prompts.",
  hint: ({ searched, configAbove }) =>
    configAbove
      ? `For the project around this folder, pass --config ${configAbove}.`
      : searched.length > 0
        ? `Put a PromptConfig manifest or a Markdown file in ${listed(searched)}, or name the files to compile.`
        : "List a prompt under prompt_configs or prompt_specs.",
});

export const configFailed = defineError<{ reason: string }>("config-failed", {
  about: "The config file does not compile, throws, or exports no config.",
  message: ({ reason }) => `The config cannot be loaded: ${reason}`,
  hint: () => "A config file ends with export default defineConfig({ … }).",
});

export const packDuplicate = defineError<{ field: string; value: string }>("pack-duplicate", {
  about: "Two packs of one config have the same id or write the same file.",
  message: ({ field, value }) => `Two packs have the ${field} ${quote(value)}.`,
  hint: ({ field }) => `Give each pack its own ${field}.`,
});

export const optionInvalid = defineError<{ option: string; problem: string; advice: string }>("option-invalid", {
  about: "A build option, such as the id or the timestamp, has a value that a pack cannot hold.",
  message: ({ option, problem }) => `The ${option} ${problem}.`,
  hint: ({ advice }) => advice,
});

export const ruleUnknown = defineError<{ code: string; isError: boolean; codes: string[] }>("rule-unknown", {
  about: "`rules` names a code that does not exist, or tries to lower an error.",
  message: ({ code, isError }) =>
    isError ? `${quote(code)} is an error, so rules cannot lower it.` : `There is no rule ${quote(code)}.`,
  hint: ({ code, isError, codes }) => (isError ? "Remove this entry." : suggest(code, codes)),
});

export const limitExceeded = defineError<{ what: string; limit: number }>("limit-exceeded", {
  about: "A source is past one of the compiler's limits.",
  message: ({ what, limit }) => `This is past the limit of ${limit.toLocaleString("en-US")} ${what}.`,
  hint: () => "Split it into smaller parts, or look for something that repeats by mistake.",
});
