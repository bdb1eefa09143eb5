import type { SourceFiles } from "../../client/api.js";
import { checkName, checkNamespace } from "../../client/reference.js";
import { isRecord } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { invalid } from "../errors.js";
import {
  choice,
  fields,
  list,
  map,
  named,
  OBJECT,
  passedOn,
  type Shape,
  TEXT,
  textBy,
  textWhere,
  withBlanks,
} from "../shape.js";

/** The blanks of a filter, which a caller may write as `isMine && "acme"`. */
export const FALSY = [null, "", false, 0];

/** Text for a column of its own. PostgreSQL holds neither a zero nor half of a surrogate pair. */
export const line = (most: number): Shape<string> =>
  textWhere(
    `one line of text, of up to ${most} characters`,
    (text) => text !== "" && text.length <= most && !/[\p{Cc}\p{Cs}]/u.test(text),
  );

export const LINE = line(256);
export const LONG_LINE = line(1000);
export const PARAGRAPH = textWhere(
  "text of up to 20,000 characters",
  (text) => text.length <= 20_000 && !/[\0\p{Cs}]/u.test(text),
);

export const NAME = textBy((value) => checkName(value));
export const NAMESPACE_NAME = textBy(checkNamespace);
/** A namespace, `acme/*` or `*`. */
export const NAMESPACE_PATTERN = textBy((value) => {
  if (value === "*") return value;
  if (typeof value === "string" && value.endsWith("/*")) return `${checkName(value.slice(0, -2), "namespace")}/*`;
  return checkNamespace(value);
});
/** Given in RFC 3339 or as a date, and kept in UTC, so that times compare as text. */
export const TIME = textBy((value, field) => {
  const day = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/.exec(
    LINE.check(value, field),
  )?.[1];
  const time = new Date(`${value}`).toJSON();
  // Date would take February 30 for a day in March.
  if (day && time?.length === 24 && new Date(day).toJSON()?.startsWith(day)) return time;
  throw invalid(`${field} must be a date, or a time with its zone, as in 2030-01-31T12:00:00Z.`);
});
export const USES = list(NAMESPACE_NAME, 100);
export const ENV = textBy((value) => checkName(value, "environment"));
export const KIND = choice("prompt", "fragment", "pack");
export const DRAFT_KIND = withBlanks([null], choice("prompt", "fragment"));

const MOST_FILES = 1000;

const isBinary = (content: unknown): boolean =>
  isRecord(content) &&
  Object.keys(content).length === 1 &&
  typeof content.base64 === "string" &&
  !/[^\w+/=-]/.test(content.base64);

export const FILES: Shape<SourceFiles> = {
  ...named("SourceFiles", map({ ...passedOn(), anyOf: [TEXT, fields({ base64: TEXT })] })),
  check(value, field) {
    const entries = Object.entries(OBJECT.check(value, field));
    if (entries.length === 0 || entries.length > MOST_FILES)
      throw invalid(`${field} must hold from 1 to ${MOST_FILES} files.`);
    for (const [path, content] of entries) {
      const steps = LONG_LINE.check(path, "A file's path").split("/");
      if (/[\\:]/.test(path) || steps.some((step) => ["", ".", ".."].includes(step)))
        throw invalid(`${quote(path)} must be a relative path with forward slashes, and without "..".`);
      if (typeof content !== "string" && !isBinary(content))
        throw invalid(`The content of ${quote(path)} must be text, or { base64 }.`);
    }
    return value as SourceFiles;
  },
};
