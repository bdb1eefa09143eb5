import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { withoutCode } from "../prose.js";
import { proseScanner } from "../scan-text.js";

const textForeignTag = defineWarning<object>("text-foreign-tag", {
  about: "A template in our own language holds a Jinja2 tag.",
  message: () => "The model will see this Jinja2 tag as it is.",
  hint: () => "Set template_format: jinja2, or write {{#if …}} and {{#each …}}.",
});

const JINJA_OPENER = /\{%-?\s*(?:if|for|set)\s[^%\n]{1,200}%\}/;

const firstTags = proseScanner("{%", (prose, place) => {
  const tag = JINJA_OPENER.exec(withoutCode(prose));
  return tag ? [place.within({ start: tag.index, end: tag.index + tag[0].length })] : [];
});

const checkPrompt: PromptCheck = (prompt, { report }) => {
  if (prompt.source.spec.template_format || prompt.variants.some(({ spec }) => spec.template_format)) return;
  for (const place of firstTags(prompt)) report(textForeignTag(place, {}));
};

export const textForeignTagRule: Rule = { warning: textForeignTag, checkPrompt };
