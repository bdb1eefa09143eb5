import { quote } from "../../../support/wording.js";
import { defineWarning } from "../finding.js";

export const dotpromptDiffers = defineWarning<{ problem: string; advice: string }>("dotprompt-differs", {
  about: "A part of a `.prompt` file does something else here than in dotprompt, or nothing.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const schemaInCode = defineWarning<{ name: string }>("schema-in-code", {
  about: "A `.prompt` file names a schema that only the app's code defines.",
  message: ({ name }) => `The schema ${quote(name)} is not defined in this file, so any value passes for it.`,
  hint: ({ name }) =>
    name.endsWith("[]")
      ? `Picoschema writes a list as name(array): ${name.slice(0, -2)}.`
      : "Write its fields here, in Picoschema or JSON Schema, to get types and checks.",
});

export const promptFileAmbiguous = defineWarning<{ difference: string }>("prompt-file-ambiguous", {
  about: "A `.prompt` file could be promptpack's or dotprompt's, and the two read it differently.",
  message: ({ difference }) => `This file is read as promptpack's own format. In dotprompt, ${difference}.`,
  hint: () => 'Say which it is in the config: formats: { "**/*.prompt": "dotprompt" }, or "promptpack".',
});
