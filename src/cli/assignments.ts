import { quote } from "../support/wording.js";
import { UsageError } from "./command.js";

/** The names and texts of `--var` flags. A text may hold more equals signs. */
export const splitAssignments = (assignments: string[] = []): [name: string, text: string][] =>
  assignments.map((assignment) => {
    const index = assignment.indexOf("=");
    if (index < 1) throw new UsageError(`--var takes name=value, but it got ${quote(assignment)}.`);
    return [assignment.slice(0, index), assignment.slice(index + 1)];
  });
