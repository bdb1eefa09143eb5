import { quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const fileMissing = defineError<{ path: string; neighbours: string[] }>("file-missing", {
  about: "A file or folder that the project names does not exist.",
  message: ({ path }) =>
    path.includes("*") ? `No source file fits ${quote(path)}.` : `There is no file or folder ${quote(path)}.`,
  hint: ({ path, neighbours }) =>
    path.includes("*")
      ? "Check the pattern. A * stays within one folder, and ** goes to any depth but passes over hidden folders."
      : suggest(
          path,
          neighbours,
          path.startsWith("@")
            ? "Install the package, or check the path."
            : "Check the path. It is relative to the file that names it.",
        ),
});

export const fileUnreadable = defineError<{ path: string; reason: string }>("file-unreadable", {
  about: "The system refused to read a file, or it is of a type that holds no sources.",
  message: ({ path, reason }) => `${quote(path)} cannot be read: ${reason}.`,
  hint: () => "Mend the file, or move it out of the project's source folders.",
});

export const fileEncoding = defineError<{ encoding: string }>("file-encoding", {
  about: "A file is neither UTF-8 nor UTF-16. Guessing its code page could garble the prompt.",
  message: ({ encoding }) =>
    `This file is not valid ${encoding}. It may be in a legacy code page, such as Windows-1252.`,
  hint: () => "Save it as UTF-8.",
});

export const fileUnrecognised = defineWarning("file-unrecognised", {
  about: "A data file in a source folder is no prompt, fragment or tool, so it is left out.",
  message: () => "This is no prompt, fragment or tool, so the pack leaves it out.",
  hint: () => 'Give it a kind (PromptConfig, Fragment or Tool), or leave it out with "!" before its path in include.',
});

export const fileForeign = defineWarning<{ reason: string }>("file-foreign", {
  about: "A file in an included folder seems to be another program's, such as `requirements.txt` or a Helm template.",
  message: ({ reason }) => `The pack leaves this file out, because ${reason}`,
  hint: () =>
    'If it is a prompt, name the file itself in include. If not, put "!" before its path there, and this warning goes.',
});

export const fileEmpty = defineWarning("file-empty", {
  about: "A data file in a source folder holds nothing, as a failed export or save leaves it.",
  message: () => "This file is empty, so the pack gets nothing from it.",
  hint: () => "Restore what it held, or remove it.",
});

export const yamlInvalid = defineError<{ problem: string; advice: string }>("yaml-invalid", {
  about: "A file is not well-formed YAML.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const yamlUnquotedTemplate = defineError("yaml-unquoted-template", {
  about: "A YAML value starts with `{{` and has no quotes, so YAML reads it as a mapping.",
  message: () => "A value that starts with {{ needs quotes, because YAML reads a brace as the start of a mapping.",
  hint: () => 'Put the value in quotes, as in "{{name}}", or write it below a | sign.',
});

export const jsonInvalid = defineError<{ problem: string; advice: string }>("json-invalid", {
  about: "A file is not well-formed JSON.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const frontMatterUnclosed = defineError("front-matter-unclosed", {
  about: "A file opens front matter with `---` and never closes it.",
  message: () => "This front matter is never closed.",
  hint: () => "End it with a line that holds only ---.",
});
