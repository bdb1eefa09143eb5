import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { promptScanner } from "../scan-text.js";

const textCutByComment = defineWarning<object>("text-cut-by-comment", {
  about: "An unquoted template in YAML ends where a word starts with `#`.",
  message: () => "This text ends here, because YAML reads the rest of the line, from its #, as a comment.",
  hint: () => "Put the text in quotes, or write it below a | sign. For a comment, put a space after the #.",
});

/** A comment that someone meant has a space after its sign, and `#5` or `#general` has none. */
const cutTexts = promptScanner((text, place) => {
  const { source } = place;
  const lastWord = text.slice(Math.max(text.lastIndexOf(" "), text.lastIndexOf("\n")) + 1);
  // Finding a position parses the file again, so the text is searched first.
  if (!lastWord || !source.text.includes(`${lastWord} #`) || !/\.ya?ml$/i.test(source.file)) return [];
  const { end } = source.locate(place);
  return /^ #[^\s#]/.test(source.text.slice(end, end + 3)) && source.text.endsWith(lastWord, end) ? [place] : [];
});

const checkPrompt: PromptCheck = (prompt, { report }) => {
  for (const place of cutTexts(prompt)) report(textCutByComment(place, {}));
};

export const textCutByCommentRule: Rule = { warning: textCutByComment, checkPrompt };
