import type { Page, Paging } from "../../client/api.js";
import { invalid } from "../errors.js";
import { described, fields, integerWhere, withBlanks } from "../shape.js";
import { FALSY, line } from "./input.js";

export const PAGING = {
  limit: withBlanks(
    [null],
    described(
      "From 1 to 1,000.",
      integerWhere("a whole number from 1 to 1,000", (limit) => limit >= 1 && limit <= 1000),
    ),
  ),
  cursor: withBlanks(FALSY, described("Where the page before ended.", line(4000))),
};
const PAGING_OPTIONS = fields({}, PAGING);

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

function positionIn(cursor: string, sample: Position): unknown {
  const fault = invalid("cursor must be the next of an earlier page of this list.");
  let position: unknown;
  try {
    position = JSON.parse(Buffer.from(cursor, "base64url").toString());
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
  const { limit = 100, cursor } = PAGING_OPTIONS.read(paging, "The paging");
  return {
    fetch: limit + 1,
    after: cursor ? (positionIn(cursor, sample) as P) : undefined,
    async page(rows, positionOf, convert) {
      const last = rows.length > limit ? rows[limit - 1] : undefined;
      return { items: await convert(rows.slice(0, limit)), ...(last && { next: cursorOf(positionOf(last)) }) };
    },
  };
}
