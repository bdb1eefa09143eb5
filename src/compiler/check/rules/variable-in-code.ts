import { parseSource } from "../../../template/source/parse.js";
import { keysOf, type Range } from "../../../template/tree.js";
import { allNodes } from "../../../template/walk.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { AS_TEXT, codeSpans } from "../../link/code-spans.js";
import type { PromptCheck, Rule } from "../check.js";
import { promptScanner } from "../scan-text.js";

const variableInCode = defineWarning<{ name: string }>("variable-in-code", {
  about:
    "Braces in quoted code, such as a workflow or JSX, or in a skill or an instruction file, are read as a variable that is not declared.",
  message: ({ name }) => `These braces seem to be meant as text, but they are read as the variable "${name}".`,
  hint: () => `${AS_TEXT} If it is a variable, declare it.`,
});

/** What the expressions of GitHub Actions and Azure Pipelines start with. */
const WORKFLOW_CONTEXT =
  /^(?:secrets|github|env|vars|matrix|steps|needs|inputs|runner|jobs?|strategy|parameters|variables)$/;
const TEMPLATE_LANGUAGE =
  /^(?:vue|angular|jinja2?|j2|django|twig|liquid|njk|nunjucks|handlebars|hbs|mustache|blade|helm)$/i;
/** Code in these often holds another tool's tags, which are written with spaces inside the braces. */
const HOST_LANGUAGE = /^(?:html|xml|jsx|tsx|js|ts|javascript|typescript|svelte|ya?ml)$/i;

/** The tools that read files of these names have no tags. */
const INSTRUCTION_FILE =
  /(?:\.(?:instructions|agent|chatmode)|(?:^|\/)(?:SKILL|AGENTS|CLAUDE|copilot-instructions))\.md$/;

function looksLikeCode(text: string, { start }: Range, keys: string[], language: string | undefined): boolean {
  const before = text.charAt(start - 1);
  // `${{price}}` is a sum of money.
  if (before === "$" && keys.length > 1 && WORKFLOW_CONTEXT.test(keys[0] ?? "")) return true;
  if (language === undefined) return false;
  const isPadded = /\s/.test(text.charAt(start + 2));
  const isProperty = before === "=" && /^[jt]sx$/i.test(language);
  return (
    TEMPLATE_LANGUAGE.test(language) ||
    isProperty ||
    (isPadded && (/[$=]/.test(before) || HOST_LANGUAGE.test(language)))
  );
}

const codeLikeTags = promptScanner((text, place, format) => {
  if (format !== undefined || !text.includes("{{")) return [];
  const isInstruction = INSTRUCTION_FILE.test(place.source.file);
  if (!isInstruction && !/\$\{\{|`|~~~/.test(text)) return [];
  const spans = codeSpans(text);
  return [...allNodes(parseSource(text).nodes)].flatMap((node) => {
    if (node.kind !== "value" || node.expression.kind !== "path") return [];
    const { range } = node;
    const keys = keysOf(node.expression);
    const span = spans.find(({ start, end }) => start <= range.start && range.start < end);
    return isInstruction || looksLikeCode(text, range, keys, span?.language)
      ? [{ name: keys[0] ?? "", place: place.within(range) }]
      : [];
  });
});

const checkPrompt: PromptCheck = (prompt, { report }) => {
  const { declared, uses } = prompt.state;
  if ([...uses.byVariable.keys()].every((name) => declared.has(name))) return;
  const seen = new Set<string>();
  for (const { name, place } of codeLikeTags(prompt)) {
    if (declared.has(name) || !uses.byVariable.has(name) || seen.has(name)) continue;
    seen.add(name);
    report(variableInCode(place, { name }));
  }
};

export const variableInCodeRule: Rule = { warning: variableInCode, checkPrompt };
