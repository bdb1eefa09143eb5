import type { Place } from "./place.js";

export type Severity = "error" | "warning";

/** A fault, before its place has become a line and a column. */
export interface Finding {
  code: string;
  severity: Severity;
  message: string;
  hint: string;
  place: Place | undefined;
  /** Another place that explains it, such as the first of two definitions. */
  related?: Related;
}

export interface Related {
  message: string;
  place: Place;
}

export type Report = (finding: Finding) => void;

export interface CatalogueEntry {
  code: string;
  severity: Severity;
  /** Its entry on the reference page. */
  about: string;
}

export interface Definition<Facts> extends CatalogueEntry {
  (place: Place | undefined, facts: Facts, related?: Related): Finding;
}

interface Wording<Facts> {
  about: string;
  message(facts: Facts): string;
  hint(facts: Facts): string;
}

const definer =
  (severity: Severity) =>
  <Facts = object>(code: string, { about, message, hint }: Wording<Facts>): Definition<Facts> =>
    Object.assign(
      (place: Place | undefined, facts: Facts, related?: Related): Finding => ({
        code,
        severity,
        message: message(facts),
        hint: hint(facts),
        place,
        related,
      }),
      { code, severity, about },
    );

export const defineError = definer("error");
export const defineWarning = definer("warning");

export const isError = ({ severity }: { severity: Severity }): boolean => severity === "error";
export const firstDefined = (place: Place): Related => ({ message: "first defined here", place });
