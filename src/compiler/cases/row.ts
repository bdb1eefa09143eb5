import { quote } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";

export interface Cell {
  /** In a table, always text. */
  value: unknown;
  /** Where an error points. */
  place: Place;
  /** For a cell of JSON or YAML: where its numbers can be read as they were written. */
  written?: Place;
}

export interface Row {
  /** As a spreadsheet shows it. In JSONL it is the line, and in a list the position from 1. */
  number: number;
  place: Place;
  /** By the column's name, as the file spells it. */
  cells: Map<string, Cell>;
}

export interface Rows {
  columns: string[];
  rows: Row[];
  /** What stands between a table's cells. Other formats have none. */
  delimiter?: string;
}

/** Equal for `Ticket ID`, `ticket_id` and `ticketId`. */
export const columnKey = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_\u200b\ufeff-]/g, "");

/** The column that a name means: the one that is spelled so, or else each that differs only in case and spacing. */
export const columnsNamed = (name: string, columns: string[]): string[] =>
  columns.includes(name) ? [name] : columns.filter((column) => columnKey(column) === columnKey(name));

export const isBlank = (value: unknown): boolean => value == null || (typeof value === "string" && value.trim() === "");

export const cellFault = (row: Row, column: string, problem: string, advice: string): Finding =>
  fieldInvalid(row.cells.get(column)?.place ?? row.place, {
    field: `Row ${row.number}, column ${quote(column)},`,
    problem,
    advice,
  });
