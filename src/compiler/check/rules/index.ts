// Every rule. The build runs what is listed here, and the reference page describes it.

export { comparisonConstantRule } from "./comparison-constant.js";
export { fileSkippedRule } from "./file-skipped.js";
export { fragmentAsVariableRule } from "./fragment-as-variable.js";
export { fragmentUnusedRule } from "./fragment-unused.js";
export { historyInlineRule } from "./history-inline.js";
export { promptTooLongRule } from "./prompt-too-long.js";
export { testVariableUnknownRule } from "./test-variable-unknown.js";
export { textCutByCommentRule } from "./text-cut-by-comment.js";
export { textForeignTagRule } from "./text-foreign-tag.js";
export { textInvisibleRule } from "./text-invisible.js";
export { textSecretRule } from "./text-secret.js";
export { toolBlockedRule } from "./tool-blocked.js";
export { toolUndefinedRule } from "./tool-undefined.js";
export { toolUnusedRule } from "./tool-unused.js";
export { validatorUnknownRule } from "./validator-unknown.js";
export { variableDollarBracesRule } from "./variable-dollar-braces.js";
export { variableFieldUnknownRule } from "./variable-field-unknown.js";
export { variableInCodeRule } from "./variable-in-code.js";
export { variableOutOfScopeRule } from "./variable-out-of-scope.js";
export { variableSingleBracesRule } from "./variable-single-braces.js";
export { variableUndeclaredRule } from "./variable-undeclared.js";
export { variableUnusedRule } from "./variable-unused.js";
export { varsUnusedRule } from "./vars-unused.js";
