import { own, print } from "../../../runtime/values.js";
import { quote, suggest } from "../../../support/wording.js";
import { homeOfField } from "../field-homes.js";
import { defineError, defineWarning } from "../finding.js";

export const kindUnknown = defineError<{ kind: unknown; kinds: string[] }>("kind-unknown", {
  about: "A manifest has no `kind`, or one that promptpack does not know.",
  message: ({ kind }) => (kind === undefined ? "This manifest has no kind." : `There is no kind ${quote(kind)}.`),
  hint: ({ kind, kinds }) =>
    kind === undefined
      ? "Add kind: PromptConfig, Fragment or Tool, with the fields under spec."
      : suggest(print(kind), kinds),
});

/** What does the job of each field of dotprompt's. */
const DOTPROMPT_FIELDS: Record<string, { field: string; advice: string }> = {
  config: { field: "parameters", advice: "Put the settings under parameters, as in parameters: { max_tokens: 500 }." },
  input: { field: "variables", advice: "List the inputs under variables, as in variables: [{ name: topic }]." },
  output: { field: "output_schema", advice: "Put the answer's JSON Schema under output_schema." },
  tools: { field: "allowed_tools", advice: "List the tools' names under allowed_tools." },
};

export const fieldForeign = defineWarning<{ name: string; names: string[] }>("field-foreign", {
  about: "A file has a field that promptpack does not act on, as files written for other tools do.",
  message: ({ name }) => `The field ${quote(name)} has no effect here. It is kept as metadata.`,
  hint({ name, names }) {
    const home = homeOfField(name, names);
    if (home) return `Put it under ${home}.`;
    const counterpart = own(DOTPROMPT_FIELDS, name === "allowed-tools" ? "tools" : name);
    if (counterpart && names.includes(counterpart.field)) return counterpart.advice;
    return "Put it under metadata. For a file without tags, such as a skill, name the format text in formats.";
  },
});

export const fieldUnknown = defineError<{ name: string; owner: string; names: string[] }>("field-unknown", {
  about: "A mapping has a field that its format does not have.",
  message: ({ name, owner }) => `${owner} has no field ${quote(name)}.`,
  hint({ name, names }) {
    if (name === "parameters" && names.includes("input_schema")) return 'In a source, it is called "input_schema".';
    if (name.startsWith("stop") && names.includes("stop")) return 'Here it is called "stop".';
    const counterpart = own(DOTPROMPT_FIELDS, name);
    if (counterpart && names.includes(counterpart.field)) return counterpart.advice;
    const home = homeOfField(name, names);
    return home ? `Put it under ${home}.` : suggest(name, names);
  },
});

export const fieldMissing = defineError<{ name: string; owner: string; reason?: string }>("field-missing", {
  about: "A mapping lacks a field that it needs.",
  message: ({ name, owner }) => `${owner} needs the field ${quote(name)}.`,
  hint: ({ name, reason }) => reason ?? `Add ${name}.`,
});

export const fieldInvalid = defineError<{ field: string; problem: string; advice: string }>("field-invalid", {
  about: "A field's value has the wrong type, or is outside what the field allows.",
  message: ({ field, problem }) => `${field} ${problem}.`,
  hint: ({ advice }) => advice,
});

export const schemaInvalid = defineError<{ owner: string; problem: string; advice: string }>("schema-invalid", {
  about: "The JSON Schema of a tool, a variable or an output is not a valid schema.",
  message: ({ owner, problem }) => `The schema of ${owner} is invalid: ${problem}.`,
  hint: ({ advice }) => advice,
});

export const schemaUnreachable = defineError<{ problem: string; advice: string }>("schema-unreachable", {
  about: "A `$ref` names a file or a module's export that gives no JSON Schema.",
  message: ({ problem }) => `This schema cannot be read: ${problem}.`,
  hint: ({ advice }) => advice,
});

export const patternSlow = defineError<{ pattern: string | undefined; value: unknown }>("pattern-slow", {
  about: "A regular expression or a schema does not finish checking a default or a fixed value.",
  message: ({ pattern, value }) =>
    `${pattern === undefined ? "This schema" : `The pattern ${quote(pattern)}`} takes too long on ${quote(value)}. A caller's value could hang the app in the same way.`,
  hint: ({ pattern }) =>
    pattern === undefined
      ? "Look for a format, or for references that multiply, and simplify the schema."
      : "Let each character match in only one way. For example, write ^\\w+(\\s\\w+)*$ for ^(\\w+\\s?)+$.",
});

export const patternInvalid = defineError<{ pattern: string; reason: string }>("pattern-invalid", {
  about: "A regular expression does not compile.",
  message: ({ pattern, reason }) => `${quote(pattern)} is no regular expression: ${reason}.`,
  hint: ({ reason }) =>
    reason.endsWith("not supported")
      ? "Write the pattern without it."
      : "Put a backslash before a character that is meant literally.",
});

export const validatorInvalid = defineError<{ type: string; problem: string }>("validator-invalid", {
  about: "A built-in validator lacks a parameter, or has one of the wrong type.",
  message: ({ type, problem }) => `The validator ${quote(type)} ${problem}.`,
  hint: () => "Set it under the validator's params.",
});

export const promptDuplicate = defineError<{ name: string; variant?: string }>("prompt-duplicate", {
  about: "Two prompts have the same task type, or one prompt has two overrides for a model.",
  message: ({ name, variant }) =>
    variant === undefined
      ? `The task type ${quote(name)} is defined twice.`
      : `The prompt ${quote(name)} has two overrides for ${quote(variant)}.`,
  hint: () => "Rename one of them, or remove it.",
});

export const promptEmpty = defineError<{ name: string }>("prompt-empty", {
  about: "A prompt has no text and no messages.",
  message: ({ name }) => `The prompt ${quote(name)} has no text.`,
  hint: () => "Give it a system_template or messages. In Markdown, the text follows the front matter.",
});

export const variantOrphan = defineError<{ name: string; variant: string; names: string[] }>("variant-orphan", {
  about: "A file is a model's `variant` of a prompt that does not exist.",
  message: ({ name, variant }) =>
    `This is the ${quote(variant)} variant of ${quote(name)}, but there is no such prompt.`,
  hint: ({ name, names }) =>
    suggest(name, names, "Set name to the prompt that it varies, or add one without a variant."),
});

export const mediaInvalid = defineError<{ problem: string; advice: string }>("media-invalid", {
  about: "Media settings contradict each other, or a media part is malformed or outside the prompt's limits.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const targetNotPortable = defineError<{ what: string; advice: string }>("target-not-portable", {
  about: 'With `target: "portable"`, a prompt uses something that other runtimes would render differently.',
  message: ({ what }) => `Other runtimes cannot render ${what}, and the target is portable.`,
  hint: ({ advice }) => advice,
});

export const targetDiffers = defineWarning<{ what: string; advice: string }>("target-differs", {
  about: 'With `target: "portable"`, a prompt uses something that PromptKit\'s Go runtime may render differently.',
  message: ({ what }) => `PromptKit's Go runtime ${what}, and the target is portable.`,
  hint: ({ advice }) => advice,
});
