import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { emitMessages } from "../../emit/messages.js";
import type { LinkedEntry } from "../../link/linked.js";
import { conversationOf } from "../../pack-text.js";
import { countTokens, fixedSize } from "../../tokens.js";
import type { PromptCheck, Rule } from "../check.js";

const promptTooLong = defineWarning<{ name: string; model?: string; tokens: number; limit: number }>(
  "prompt-too-long",
  {
    about: "A prompt's fixed text has more tokens than the config's `maxTokens`.",
    message: ({ name, model, tokens, limit }) =>
      `The fixed text of ${quote(name)}${model === undefined ? "" : ` for ${quote(model)}`} has ${tokens} tokens, and maxTokens is ${limit}.`,
    hint: () => "Shorten the prompt or its fragments, or raise maxTokens.",
  },
);

function tokensOver(limit: number, entries: LinkedEntry[]): number | undefined {
  const { system, messages } = emitMessages(entries);
  const conversation = conversationOf(system, messages);
  // A token is at least a byte, so a short prompt needs no tokenizer.
  if (fixedSize(conversation, Buffer.byteLength) <= limit) return;
  const tokens = fixedSize(conversation, countTokens);
  return tokens > limit ? tokens : undefined;
}

/** The overrides of a prompt that is itself too long would only repeat the warning. */
const checkPrompt: PromptCheck = ({ source, entries, overrides }, { config, report }) => {
  const { maxTokens: limit, rules } = config;
  if (limit === undefined || rules?.[promptTooLong.code] === "off") return;
  const { name, namePlace } = source;
  const tokens = tokensOver(limit, entries);
  if (tokens) return report(promptTooLong(namePlace, { name, tokens, limit }));
  for (const [model, override] of overrides) {
    const tokens = tokensOver(limit, override.entries);
    if (tokens) report(promptTooLong(override.place, { name, model, tokens, limit }));
  }
};

export const promptTooLongRule: Rule = { warning: promptTooLong, checkPrompt };
