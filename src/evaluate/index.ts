export { type OptimizationResult, PromptOptimizer } from "./optimize/optimizer.js";
export type { FewShotExample, OptimizationStrategy } from "./optimize/strategies.js";
export { type EvaluationCriteria, getDefaultCriteria } from "./score/criteria.js";
export { type Comparison, type EvaluationResult, PromptEvaluator } from "./score/evaluator.js";
export { type JudgeOptions, judgeCriteria } from "./score/judge.js";
export { scoreCompleteness, scoreRelevance, scoreResponseLength, scoreStructure } from "./score/scorers.js";
export type { Check } from "./tests/types.js";
