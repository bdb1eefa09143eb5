import { quote } from "../../support/wording.js";
import { optionInvalid } from "../diagnostics/catalogue/project.js";
import type { Report } from "../diagnostics/finding.js";

export const toRfc3339 = (date: Date): string => date.toISOString().replace(".000Z", "Z");

/** A pack never carries the clock's time unless it is asked to, so that equal sources give equal bytes. */
export function buildTime(timestamp: string | Date | undefined, report: Report): string {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  const given = epoch || (timestamp ?? "0");
  // A time without a zone would be read in the machine's own.
  const isAbsolute =
    typeof given !== "string" || (!epoch && /^\d{4}-\d\d-\d\d(?:T[\d:.]+(?:Z|[+-]\d\d:\d\d))?$/.test(given));
  const date = new Date(isAbsolute ? given : /^\d+$/.test(given) ? Number(given) * 1000 : Number.NaN);
  if (date.getUTCFullYear() <= 9999) return toRfc3339(date);
  const advice = epoch
    ? "Set it to the seconds since 1970."
    : "Give the seconds since 1970, or a time such as 2026-01-31T12:00:00Z.";
  report(
    optionInvalid(undefined, {
      option: epoch ? "SOURCE_DATE_EPOCH" : "timestamp",
      problem: `${quote(`${given}`)} is no time`,
      advice,
    }),
  );
  return "";
}
