import { plural, quote } from "../../../support/wording.js";
import { defineError } from "../finding.js";

export const moduleNameCollision = defineError<{ taskType: string; other: string; name: string }>(
  "module-name-collision",
  {
    about: "Two task types are the same in camelCase, so a [module](module.md) cannot export both.",
    message: ({ taskType, other, name }) =>
      `The prompts ${quote(other)} and ${quote(taskType)} would both be exported as ${name}.`,
    hint: () => "Rename one of them.",
  },
);

export const moduleStale = defineError<{ folder: string; files: string[] }>("module-stale", {
  about: "The files of a [module](module.md) are not those that the sources give now. Only `check` reports it.",
  message: ({ folder, files: [first = "", ...others] }) =>
    `The module in ${quote(folder)} is out of date: see ${quote(first)}${others.length > 0 ? ` and ${plural(others.length, "other file")}` : ""}.`,
  hint: () => "Run promptpack compile with the same options, and commit what it changes.",
});
