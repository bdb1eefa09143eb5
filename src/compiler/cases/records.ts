import { CsvError, parse } from "csv-parse/sync";

/** One line of a table, or several if a quoted cell has line breaks. */
export interface TableRecord {
  /** From 1, with the empty ones, as a spreadsheet counts. */
  number: number;
  cells: string[];
  /** Where it starts in the text. */
  offset: number;
  raw: string;
}

export interface Records {
  records: TableRecord[];
  /** The record after the last sound one opens a quotation that does not end where a cell does. */
  broken?: Pick<TableRecord, "number" | "offset">;
}

export interface Dialect {
  delimiter: string;
  /** Spaces around a cell are layout, as in `a, b`. */
  trim?: boolean;
}

function attempt(text: string, { delimiter, trim }: Dialect, isLenient: boolean, most?: number): Records {
  const records: TableRecord[] = [];
  let offset = 0;
  const broken = (): Records => ({ records, broken: { number: records.length + 1, offset } });
  let hasRunOn = false;
  const onRecord = (given: unknown): null => {
    const { record: cells, raw } = given as { record: string[]; raw: string };
    // A lenient reading keeps a stray quote, and with it all the rows up to the next one.
    hasRunOn ||= isLenient && cells.some((cell) => cell.startsWith('"') && cell.includes("\n") && raw.includes(cell));
    if (hasRunOn) return null;
    records.push({ number: records.length + 1, cells, offset, raw });
    offset += raw.length;
    return null;
  };
  try {
    const options = { delimiter, trim, to_line: most, relax_quotes: isLenient, relax_column_count: true };
    parse(text, { ...options, record_delimiter: "\n", raw: true, on_record: onRecord });
    return hasRunOn ? broken() : { records };
  } catch (error) {
    if (error instanceof CsvError) return broken();
    throw error;
  }
}

/** Reads up to `mostLines`. A quote inside a cell, as in `a 5" screen`, is text. */
export function readRecords(text: string, dialect: Dialect, mostLines?: number): Records {
  const strict = attempt(text, dialect, false, mostLines);
  return strict.broken ? attempt(text, dialect, true, mostLines) : strict;
}
