import type { TemplateFormat } from "../../../dialects/literal.js";
import { cut, estimateTokens } from "../../../engine/characters.js";
import { Registry } from "../../../runtime/registry.js";
import type { TestCase, TestResult } from "../../tests/types.js";
import { tagsIn } from "../tags.js";

export interface Failure {
  question: string;
  answer: string;
  reasons: string[];
}

export interface RewriteRequest {
  template: string;
  format: TemplateFormat;
  failures: Failure[];
  /** From 1. It makes each request a new one, which the cache does not answer. */
  attempt: number;
}

const LONGEST_EXCERPT = 1500;
/** Beside twice the template, for what the rewriter adds and thinks. */
const SPARE_TOKENS = 2000;

function requestText({ template, format, failures, attempt }: RewriteRequest): string {
  const shown = failures.map(({ question, answer, reasons }) =>
    [
      `Input: ${JSON.stringify(cut(question, LONGEST_EXCERPT))}`,
      `Answer: ${JSON.stringify(cut(answer, LONGEST_EXCERPT))}`,
      `What is wrong: ${reasons.join(" ")}`,
    ].join("\n"),
  );
  const tags = tagsIn(template, format);
  return [
    "A language model is given this prompt template:",
    `<template>\n${template.trim()}\n</template>`,
    "With it, the model failed these tests:",
    ...shown,
    "Work out what the failures have in common, and write a better template. State general rules: it will meet other inputs than these.",
    tags.length > 0
      ? `Keep these tags exactly, in this order, and add none: ${tags.join(" ")}`
      : "Add no variables or placeholders.",
    `This is attempt ${attempt}. Reply with the whole new template between <template> and </template>.`,
  ].join("\n\n");
}

/** The request as a test that expects nothing, so that the runner paces, counts and resumes it like any other. */
export function rewriteCase(request: RewriteRequest, mostTokens?: number): TestCase {
  const parameters = { max_tokens: mostTokens ?? 2 * estimateTokens(request.template) + SPARE_TOKENS };
  return {
    registry: new Registry({ prompts: { rewrite: { version: "1.0.0", system_template: "{{request}}", parameters } } }),
    taskType: "rewrite",
    name: `attempt ${request.attempt}`,
    test: { vars: { request: requestText(request) }, response: {} },
  };
}

/** The new template in a rewriter's reply, or why there is none. */
export function readRewrite(result: TestResult, { template, format }: RewriteRequest): string | { fault: string } {
  const reply = (result.run?.text ?? "").replace(/^\s*<think>.*?<\/think>/s, "");
  const [, enclosed] =
    /^[ \t]*<template>(.*)<\/template>/ms.exec(reply) ?? /<template>(.*)<\/template>/s.exec(reply) ?? [];
  const text = enclosed?.replaceAll("\r\n", "\n").trim();
  if (!text) {
    const isCut = result.exchanges.at(-1)?.response.finishReason === "length";
    return { fault: isCut ? "the reply was cut off by its limit of tokens" : "the reply holds no template" };
  }
  if (JSON.stringify(tagsIn(text, format)) !== JSON.stringify(tagsIn(template, format)))
    return { fault: "it does not keep the tags" };
  return text + template.slice(template.trimEnd().length);
}
