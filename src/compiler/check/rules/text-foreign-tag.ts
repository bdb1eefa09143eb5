import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { promptScanner } from "../scan-text.js";

const textForeignTag = defineWarning<object>("text-foreign-tag", {
  about: "A template in our own language holds a Jinja2 tag.",
  message: () => "The model will see this Jinja2 tag as it is.",
  hint: () => "Set template_format: jinja2, or write {{#if …}} and {{#each …}}.",
});

/** Code, which may well quote a template, or the opening tag of a Jinja2 block. */
const CODE_OR_TAG = /```.*?(?:```|$)|`[^`\n]*`|(\{%-?\s*(?:if|for|set)\s[^%\n]{1,200}%\})/gs;

const firstTags = promptScanner((text, place) => {
  const tag = text.includes("{%") && [...text.matchAll(CODE_OR_TAG)].find((match) => match[1]);
  return tag ? [place.within({ start: tag.index, end: tag.index + tag[0].length })] : [];
});

const checkPrompt: PromptCheck = (prompt, { report }) => {
  if (prompt.source.spec.template_format || prompt.variants.some(({ spec }) => spec.template_format)) return;
  for (const place of firstTags(prompt)) report(textForeignTag(place, {}));
};

export const textForeignTagRule: Rule = { warning: textForeignTag, checkPrompt };
