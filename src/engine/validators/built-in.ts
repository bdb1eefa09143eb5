import type { JsonSchema } from "../../format/index.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, own } from "../../runtime/values.js";
import { validatorFor } from "../../schemas/validator.js";
import { escapePattern } from "../../template/glob.js";
import { estimateTokens, lengthOf } from "../characters.js";
import { compilePattern, wholeWord } from "../policy/pattern.js";
import { Params } from "./params.js";

/** Gives what is wrong with a text, or nothing. `tokens` is the provider's count, if there is one. */
export type Check = (text: string, tokens?: number) => string | undefined;
type Build = (params: Params) => Check;

const quoted = (texts: string[]): string => texts.map((text) => JSON.stringify(text)).join(", ");

function finder(params: Params, toPattern: (phrase: string) => string): (phrase: string, text: string) => boolean {
  const flags = params.flag("case_sensitive") ? "u" : "iu";
  return (phrase, text) => new RegExp(toPattern(phrase), flags).test(text);
}

const excludes =
  (defaultMode: string): Build =>
  (params) => {
    const phrases = params.list("words", "patterns") ?? params.missing("words or patterns");
    const isIn = finder(
      params,
      (params.text("match_mode") ?? defaultMode) === "word_boundary" ? wholeWord : escapePattern,
    );
    return (text) => {
      const found = phrases.filter((phrase) => isIn(phrase, text));
      return found.length > 0 ? `contains ${quoted(found)}` : undefined;
    };
  };

const contains: Build = (params) => {
  const phrases = params.list("patterns") ?? params.missing("patterns");
  const isIn = finder(params, escapePattern);
  return (text) => {
    const absent = phrases.filter((phrase) => !isIn(phrase, text));
    return absent.length > 0 ? `lacks ${quoted(absent)}` : undefined;
  };
};

/** A JSON object must have the fields as keys or dotted paths. Other text must only mention them. */
const requiredFields: Build = (params) => {
  const fields = params.list("required_fields", "fields") ?? params.missing("required_fields or fields");
  const isIn = finder(params, escapePattern);
  return (text) => {
    const json = parseJson(text);
    const has = (field: string): boolean =>
      isRecord(json)
        ? Object.hasOwn(json, field) || field.split(".").reduce<unknown>((at, key) => own(at, key), json) !== undefined
        : isIn(field, text);
    const absent = fields.filter((field) => !has(field));
    return absent.length > 0 ? `lacks ${quoted(absent)}` : undefined;
  };
};

/** A limit of 0 is no limit, as elsewhere in a pack. */
const length =
  (side: "min" | "max"): Build =>
  (params) => {
    const characters = params.count(`${side}_characters`, side, `${side}_chars`);
    const tokens = params.count(`${side}_tokens`);
    if ((characters ?? tokens) === undefined) params.missing(`${side}_characters or ${side}_tokens`);
    const fault = (size: number, limit: number | undefined, unit: string): string | undefined =>
      limit && (side === "max" ? size > limit : size < limit)
        ? `has ${size} ${unit}, ${side === "max" ? "more" : "fewer"} than ${limit}`
        : undefined;
    return (text, counted) =>
      fault(lengthOf(text), characters, "characters") ?? fault(counted ?? estimateTokens(text), tokens, "tokens");
  };

const maxSentences: Build = (params) => {
  const limit = params.count("max_sentences", "max") ?? params.missing("max_sentences");
  return (text) => {
    // A point inside a number or an address ends nothing.
    const count = text.split(/[.!?]["'”’)\]]*(?:\s|$)|[。！？]/).filter((part) => /[\p{L}\p{N}]/u.test(part)).length;
    return limit && count > limit ? `has ${count} sentences, more than ${limit}` : undefined;
  };
};

const regex: Build = (params) => {
  const source = params.text("pattern") ?? params.missing("pattern");
  const mustMatch = params.flag("must_match", "expect_match") ?? true;
  const pattern = compilePattern(source);
  return (text) =>
    pattern.test(text) === mustMatch ? undefined : `${mustMatch ? "does not match" : "matches"} /${source}/`;
};

function json(schema: JsonSchema | undefined): Check {
  return (text) => {
    let value: unknown;
    try {
      // Without prototypes, or the validator would find a required "constructor" in every object.
      value = JSON.parse(text, (_, inner) => (isRecord(inner) ? Object.setPrototypeOf(inner, null) : inner));
    } catch {
      return text.trimStart().startsWith("```") ? "is not JSON, but a fenced block of code" : "is not JSON";
    }
    if (!schema) return undefined;
    const { errors } = validatorFor(schema).validate(value);
    const error = errors.findLast(({ keyword }) => keyword !== "false") ?? errors[0];
    const where = decodeURI(error?.instanceLocation.slice(1) ?? "");
    return error && `breaks its schema${where && ` at ${where}`}: ${error.error}`;
  };
}

const jsonValid: Build = (params) => json(params.object("schema"));

const BUILT_IN: Record<string, Build> = {
  banned_words: excludes("word_boundary"),
  content_excludes: excludes("substring"),
  max_length: length("max"),
  length: length("max"),
  min_length: length("min"),
  max_sentences: maxSentences,
  sentence_count: maxSentences,
  regex,
  regex_match: regex,
  contains,
  required_fields: requiredFields,
  field_presence: requiredFields,
  json_valid: jsonValid,
  is_valid_json: jsonValid,
  json_schema: (params) => json(params.object("schema") ?? params.missing("schema")),
};

/** The check for a type that promptpack knows. Throws if the parameters are bad. */
export const builtInCheck = (type: string, params: Record<string, unknown>): Check | undefined =>
  own(BUILT_IN, type)?.(new Params(params));

export const BUILT_IN_TYPES = Object.keys(BUILT_IN);
