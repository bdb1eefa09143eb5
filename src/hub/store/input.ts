import type { Page, Paging, SourceFiles } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { isDeeperThan } from "../../compiler/data/read.js";
import { listed, quote } from "../../compiler/diagnostics/wording.js";
import { LIMITS } from "../../compiler/limits.js";
import { isRecord, type Values } from "../../runtime/values.js";

export const invalid = (message: string): HubError => new HubError("hub-invalid", message);
export const conflict = (message: string): HubError => new HubError("hub-conflict", message);
export const notFound = (message: string): HubError => new HubError("hub-not-found", message);

/** Text for a column of its own. PostgreSQL holds neither a zero nor half of a surrogate pair. */
export function line(value: unknown, field: string, most = 256): string {
  if (typeof value === "string" && value !== "" && value.length <= most && !/[\p{Cc}\p{Cs}]/u.test(value)) return value;
  throw invalid(`${field} must be one line of text, of up to ${most} characters.`);
}

export function paragraph(value: unknown, field: string): string {
  if (typeof value === "string" && value.length <= 20_000 && !/[\0\p{Cs}]/u.test(value)) return value;
  throw invalid(`${field} must be text of up to 20,000 characters.`);
}

/** Null and the empty text count as left out, as in promptdb. */
export const optional = <T>(
  value: unknown,
  check: (value: unknown, field: string) => T,
  field: string,
): T | undefined => (value == null || value === "" ? undefined : check(value, field));

export function oneOf<T extends string>(value: unknown, field: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw invalid(`${field} must be one of ${listed(choices)}.`);
  return choice;
}

export function object(value: unknown, field: string): Values {
  if (!isRecord(value)) throw invalid(`${field} must be an object.`);
  if (isDeeperThan(value, LIMITS.dataDepth)) throw invalid(`${field} is nested too deeply.`);
  return value;
}

/** An object of options, in which a misspelled field would otherwise change nothing. */
export function fields<T extends object>(
  value: T | undefined,
  field: string,
  names: readonly (keyof T & string)[],
): Partial<T> {
  const unknown = Object.entries(object(value ?? {}, field)).find(
    ([name, given]) => given !== undefined && !names.some((known) => known === name),
  );
  if (unknown) throw invalid(`${field} has no field ${quote(unknown[0])}. Its fields are ${names.join(", ")}.`);
  return value ?? {};
}

export function list<T>(value: unknown, field: string, check: (item: unknown, field: string) => T, most = 100): T[] {
  if (!Array.isArray(value) || value.length > most) throw invalid(`${field} must be a list of up to ${most} items.`);
  return value.map((item, index) => check(item, `${field}[${index}]`));
}

const MOST_FILES = 1000;

export function sourceFiles(value: unknown, field: string): SourceFiles {
  const entries = Object.entries(object(value, field));
  if (entries.length === 0 || entries.length > MOST_FILES)
    throw invalid(`${field} must hold from 1 to ${MOST_FILES} files.`);
  for (const [path, content] of entries) {
    const steps = line(path, "A file's path", 1000).split("/");
    if (/[\\:]/.test(path) || steps.some((step) => ["", ".", ".."].includes(step))) {
      throw invalid(`${quote(path)} must be a relative path with forward slashes, and without "..".`);
    }
    const isBinary =
      isRecord(content) &&
      Object.keys(content).length === 1 &&
      typeof content.base64 === "string" &&
      !/[^\w+/=-]/.test(content.base64);
    if (typeof content !== "string" && !isBinary)
      throw invalid(`The content of ${quote(path)} must be text, or { base64 }.`);
  }
  return value as SourceFiles;
}

type Position = (string | number)[];

export interface Pager<P extends Position> {
  /** One more than a page, to tell whether another follows. */
  fetch: number;
  /** The position of the last item of the page before. */
  after: P | undefined;
  page<Row, T>(
    rows: Row[],
    positionOf: (row: Row) => P,
    convert: (rows: Row[]) => T[] | Promise<T[]>,
  ): Promise<Page<T>>;
}

export const cursorOf = (position: Position): string => Buffer.from(JSON.stringify(position)).toString("base64url");

function positionIn(cursor: unknown, sample: Position): unknown {
  const fault = invalid("cursor must be the next of an earlier page of this list.");
  let position: unknown;
  try {
    position = JSON.parse(Buffer.from(line(cursor, "cursor", 4000), "base64url").toString());
  } catch {
    throw fault;
  }
  const fits = (step: unknown, index: number): boolean =>
    typeof sample[index] === "number"
      ? Number.isSafeInteger(step)
      : typeof step === "string" && !/[\0\p{Cs}]/u.test(step);
  if (!Array.isArray(position) || position.length !== sample.length || !position.every(fits)) throw fault;
  return position;
}

/** Pages by position, not by offset, so that a write between two pages neither repeats nor hides an item. `sample` shows a position's types. */
export function pager<P extends Position>(paging: Paging | undefined, sample: P): Pager<P> {
  const { limit: given, cursor } = fields(paging, "The paging", ["limit", "cursor"]);
  const limit = given ?? 100;
  if (!Number.isInteger(limit) || limit < 1 || limit > 1000)
    throw invalid("limit must be a whole number from 1 to 1,000.");
  return {
    fetch: limit + 1,
    after: cursor ? (positionIn(cursor, sample) as P) : undefined,
    async page(rows, positionOf, convert) {
      const last = rows.length > limit ? rows[limit - 1] : undefined;
      return { items: await convert(rows.slice(0, limit)), ...(last && { next: cursorOf(positionOf(last)) }) };
    },
  };
}
