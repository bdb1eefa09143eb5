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
  hint: ({ name }) => {
    if (name.endsWith("[]")) return `Picoschema writes a list as name(array): ${name.slice(0, -2)}.`;
    if (name === "array" || name === "object")
      return `JSON Schema cannot stand inside Picoschema, so type is read as a field. Write name(${name}): and then what it holds.`;
    return `To get types and checks, write its fields here, or save its JSON Schema as ${name}.schema.json beside the prompt.`;
  },
});

export const inputUntyped = defineWarning<{ name: string }>("input-untyped", {
  about: "A `.prompt` file prints a value and has no `input.schema`, so the build cannot tell how it will print.",
  message: ({ name }) =>
    `Without an input schema, ${quote(name)} takes any value. An object prints as JSON here, and as [object Object] in dotprompt.`,
  hint: ({ name }) => `Declare the inputs, as in input: { schema: { ${name}: string } }.`,
});

export const promptFileAmbiguous = defineWarning<{ difference: string }>("prompt-file-ambiguous", {
  about: "A `.prompt` file could be promptpack's or dotprompt's, and the two read it differently.",
  message: ({ difference }) => `This file is read as promptpack's own format. In dotprompt, ${difference}.`,
  hint: () => 'Say which it is in the config: formats: { "**/*.prompt": "dotprompt" }, or "promptpack".',
});
