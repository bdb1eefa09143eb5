import { quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const includeMissing = defineError<{ name: string; neighbours: string[] }>("include-missing", {
  about: "A Jinja2 `include`, `import` or `extends`, or a Mustache partial, names a file that does not exist.",
  message: ({ name }) => `There is no file ${quote(name)} to read.`,
  hint: ({ name, neighbours }) =>
    suggest(name, neighbours, "It is looked for from the prompt's folder, and from each one above it in the project."),
});

export const includeAmbiguous = defineWarning<{ name: string; file: string; other: string }>("include-ambiguous", {
  about: "The name in a Jinja2 `include`, `import` or `extends`, or of a Mustache partial, fits two files.",
  message: ({ name, file, other }) => `${quote(name)} is read as ${quote(file)}, but also fits ${quote(other)}.`,
  hint: () => "The file nearest to the prompt wins. Rename one, or name it with its folder.",
});

export const dialectNull = defineWarning<{ name: string }>("dialect-null", {
  about: "A Jinja2 template uses `null` or `nil`, which Jinja2 reads as the name of a variable.",
  message: ({ name }) => `Jinja2 has no ${name}, so this is a variable that callers must give.`,
  hint: () => "Write none, as in {% if value is not none %}.",
});

export const dialectMethod = defineWarning<{ name: string }>("dialect-method", {
  about:
    "A Jinja2 template calls a method that strings, lists and dicts do not have here, such as one of a Python class.",
  message: ({ name }) => `A template cannot call the method ${quote(name)}, so a render that gets here fails.`,
  hint: () => "Call it in your code, and pass the result in as a value.",
});

export const dialectRoleLine = defineWarning<{ line: string }>("dialect-role-line", {
  about: "A Jinja2 or Mustache file has Prompty's role lines, but is not read as Prompty.",
  message: ({ line }) => `The model will see ${quote(line)} as text, in one system message.`,
  hint: () => 'For such lines to start messages, give the file the format "prompty" under formats in the config.',
});

export const promptyDiffers = defineWarning<{ problem: string; advice: string }>("prompty-differs", {
  about: "A part of a Prompty file is left out of the pack, or works otherwise than in Prompty.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});
