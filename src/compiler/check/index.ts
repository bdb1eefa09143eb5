import type { ProjectCheck, PromptCheck, Rule, WorkspaceCheck } from "./check.js";
import { checkContent } from "./content.js";
import { checkPackEvals, checkPromptEvals } from "./evals.js";
import { checkRuleNames } from "./levels.js";
import { checkMedia } from "./media.js";
import { checkMessageMedia } from "./message-media.js";
import { checkOrchestration } from "./orchestration.js";
import { checkPortable } from "./portable.js";
import * as rules from "./rules/index.js";
import { checkSections } from "./sections.js";
import { checkTests } from "./tests.js";
import { checkToolChoice } from "./tool-choice.js";
import { checkTools } from "./tools.js";
import { checkValidators } from "./validators.js";
import { checkVariables } from "./variables.js";

const RULES: Rule[] = Object.values(rules);

export const PROMPT_CHECKS: PromptCheck[] = [
  checkContent,
  checkToolChoice,
  checkVariables,
  checkMedia,
  checkMessageMedia,
  checkSections,
  checkTests,
  checkValidators,
  checkPromptEvals,
  checkPortable,
  ...RULES.flatMap(({ checkPrompt }) => checkPrompt ?? []),
];

export const PROJECT_CHECKS: ProjectCheck[] = [
  checkRuleNames,
  checkTools,
  checkPackEvals,
  checkOrchestration,
  ...RULES.flatMap(({ checkProject }) => checkProject ?? []),
];

export const WORKSPACE_CHECKS: WorkspaceCheck[] = RULES.flatMap(({ checkWorkspace }) => checkWorkspace ?? []);
