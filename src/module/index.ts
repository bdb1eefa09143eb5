/*
 * What the generated functions of `--module` call, as `promptpack/module`. It is no API for people. The rules and the
 * messages are the runtime's own, and this folder only fits them to code that was written at build time.
 */

export { frozenCopy } from "../runtime/values.js";
export { checked } from "../template/backends/operand.js";
export { add } from "../template/helpers/add.js";
export { and } from "../template/helpers/and.js";
export { defaultTo } from "../template/helpers/default.js";
export { eq } from "../template/helpers/eq.js";
export { gt } from "../template/helpers/gt.js";
export { gte } from "../template/helpers/gte.js";
export { includes } from "../template/helpers/includes.js";
export { join } from "../template/helpers/join.js";
export { json } from "../template/helpers/json.js";
export { length } from "../template/helpers/length.js";
export { lookup } from "../template/helpers/lookup.js";
export { lower } from "../template/helpers/lower.js";
export { lt } from "../template/helpers/lt.js";
export { lte } from "../template/helpers/lte.js";
export { ne } from "../template/helpers/ne.js";
export { not } from "../template/helpers/not.js";
export { or } from "../template/helpers/or.js";
export { trim } from "../template/helpers/trim.js";
export { upper } from "../template/helpers/upper.js";
export { isTruthy } from "../template/values.js";
export { check, definePrompt, result } from "./define-prompt.js";
export { interpret } from "./interpret.js";
export { addPlaceholder, address, addSpans, span } from "./messages.js";
export { absentArguments, absentField, allValues, call, field, loopOver, missing, show } from "./values.js";
