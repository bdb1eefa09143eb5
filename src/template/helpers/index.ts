import { add, addSignature } from "./add.js";
import { and, andSignature } from "./and.js";
import { defaultSignature, defaultTo } from "./default.js";
import { eq, eqSignature } from "./eq.js";
import { gt, gtSignature } from "./gt.js";
import { gte, gteSignature } from "./gte.js";
import type { Helper, Signature } from "./helper.js";
import { includes, includesSignature } from "./includes.js";
import { join, joinSignature } from "./join.js";
import { json, jsonSignature } from "./json.js";
import { length, lengthSignature } from "./length.js";
import { lookup, lookupSignature } from "./lookup.js";
import { lower, lowerSignature } from "./lower.js";
import { lt, ltSignature } from "./lt.js";
import { lte, lteSignature } from "./lte.js";
import { ne, neSignature } from "./ne.js";
import { not, notSignature } from "./not.js";
import { or, orSignature } from "./or.js";
import { trim, trimSignature } from "./trim.js";
import { upper, upperSignature } from "./upper.js";

/** The helpers. Their names type the tree, and every other table of helpers. */
export const HELPERS = {
  eq,
  ne,
  lt,
  lte,
  gt,
  gte,
  and,
  or,
  not,
  includes,
  add,
  length,
  default: defaultTo,
  lookup,
  join,
  json,
  upper,
  lower,
  trim,
} satisfies Record<string, Helper>;

export type HelperName = keyof typeof HELPERS;

export const isHelperName = (name: string): name is HelperName => Object.hasOwn(HELPERS, name);

/** Apart from the helpers themselves, so that an app which only renders bundles none of this. */
export const SIGNATURES: Record<HelperName, Signature> = {
  eq: eqSignature,
  ne: neSignature,
  lt: ltSignature,
  lte: lteSignature,
  gt: gtSignature,
  gte: gteSignature,
  and: andSignature,
  or: orSignature,
  not: notSignature,
  includes: includesSignature,
  add: addSignature,
  length: lengthSignature,
  default: defaultSignature,
  lookup: lookupSignature,
  join: joinSignature,
  json: jsonSignature,
  upper: upperSignature,
  lower: lowerSignature,
  trim: trimSignature,
};
