import { posix } from "node:path";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { textPlace } from "../../diagnostics/place.js";
import type { ProjectCheck, Rule } from "../check.js";

const fileSkipped = defineWarning<{ extension: string }>("file-skipped", {
  about: "A file among the sources may hold a prompt, but no format reads files that end as it does.",
  message: ({ extension }) => `No format reads ${quote(extension)} files, so the pack leaves this one out.`,
  hint: ({ extension }) =>
    `Name its format in the config, as in formats: { "*${extension}": "text" }, or leave it out with "!**/*${extension}" in include.`,
});

const checkProject: ProjectCheck = ({ sources }, report) => {
  for (const file of sources.skippedFiles())
    report(fileSkipped(textPlace(file, ""), { extension: posix.extname(file) }));
};

export const fileSkippedRule: Rule = { warning: fileSkipped, checkProject };
