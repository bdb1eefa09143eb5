import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../finding.js";

export const variableUnused = defineWarning<{ name: string }>("variable-unused", {
  about: "A prompt declares a variable that none of its templates reads.",
  message: ({ name }) => `Nothing reads the variable ${quote(name)}.`,
  hint: ({ name }) => `Use {{${name}}} in the prompt, or remove the declaration.`,
});

export const variableOutOfScope = defineWarning<{ name: string; isLoop: boolean }>("variable-out-of-scope", {
  about: "A name inside `#each` or `#with` reads a field of the item, though the prompt has a variable of that name.",
  message: ({ name, isLoop }) =>
    `Inside ${isLoop ? "#each" : "#with"}, ${quote(name)} is a field of the ${isLoop ? "item" : "subject"}, not the prompt's variable.`,
  hint: ({ name }) => `Write @root.${name} for the variable, or this.${name} for the field.`,
});

export const variableSingleBraces = defineWarning<{ name: string; isWholeFile?: boolean }>("variable-single-braces", {
  about: "Single braces hold a declared variable's name, or a name in a text file that has no variables.",
  message: ({ name }) => `The model will see {${name}} as it is, not the variable's value.`,
  hint: ({ name, isWholeFile }) =>
    `Write {{${name}}}${isWholeFile ? ", or add front matter with template_format: f-string" : ""}.`,
});

export const fragmentUnused = defineWarning<{ name: string; prompt?: string }>("fragment-unused", {
  about: "No prompt inserts a fragment, or a prompt lists one that it never inserts.",
  message: ({ name, prompt }) =>
    prompt === undefined
      ? `No prompt inserts the fragment ${quote(name)}.`
      : `The prompt ${quote(prompt)} lists the fragment ${quote(name)}, but never inserts it.`,
  hint: ({ name }) => `Insert it with {{> ${name}}}, or remove it.`,
});

export const toolUnused = defineWarning<{ name: string }>("tool-unused", {
  about: "No prompt or composition names a tool.",
  message: ({ name }) => `No prompt allows the tool ${quote(name)}.`,
  hint: () => "Add it to a prompt's allowed_tools, or remove it.",
});

export const toolBlocked = defineWarning<{ name: string }>("tool-blocked", {
  about: "A prompt allows a tool that its own policy blocks.",
  message: ({ name }) => `The tool ${quote(name)} is both allowed and blocked.`,
  hint: () => "Remove it from allowed_tools or from the blocklist.",
});

export const textSecret = defineWarning<{ kind: string; variable?: string }>("text-secret", {
  about: "A prompt's text holds what looks like a key, a token or a password.",
  message: ({ kind, variable }) =>
    `${variable === undefined ? "This" : `The value of ${quote(variable)}`} looks like ${kind}.`,
  hint: () => "Remove it, and revoke it if it is real. Whoever can read the pack or talk to the model can get it.",
});

export const textInvisible = defineWarning<{ codePoint: string; count: number; isDirectional: boolean }>(
  "text-invisible",
  {
    about: "A prompt's text holds characters that a reviewer cannot see, or that change the direction of text.",
    message: ({ codePoint, count, isDirectional }) =>
      count > 1
        ? `There are ${count} invisible characters here, starting with ${codePoint}.`
        : `The character ${codePoint} ${isDirectional ? "changes the direction of the text" : "is invisible"}.`,
    hint: () => "Delete what you did not mean to write. The model reads it, though a reviewer cannot see it.",
  },
);

export const promptTooLong = defineWarning<{ name: string; model?: string; tokens: number; limit: number }>(
  "prompt-too-long",
  {
    about: "A prompt's fixed text has more tokens than the config's `maxTokens`.",
    message: ({ name, model, tokens, limit }) =>
      `The fixed text of ${quote(name)}${model === undefined ? "" : ` for ${quote(model)}`} has ${tokens} tokens, and maxTokens is ${limit}.`,
    hint: () => "Shorten the prompt or its fragments, or raise maxTokens.",
  },
);

export const comparisonConstant = defineWarning<{ name: string; value: unknown; type?: string; choices?: unknown[] }>(
  "comparison-constant",
  {
    about: "`eq` or `ne` compares a declared variable with a value that it can never have.",
    message: ({ name, value, type }) =>
      `${quote(name)} ${type ? `is of type ${type}, so it ` : ""}is never ${quote(value)}.`,
    hint: ({ value, choices }) =>
      choices
        ? suggest(String(value), choices.map(String))
        : "Declare another type for it, or compare it with a value of its own.",
  },
);

export const variableFieldUnknown = defineWarning<{ name: string; field: string; type?: string; names?: string[] }>(
  "variable-field-unknown",
  {
    about: "A path reads a field that its variable's type or schema does not have.",
    message: ({ name, field, type }) =>
      `${quote(name)} ${type ? `is of type ${type}, so it ` : ""}has no field ${quote(field)}.`,
    hint: ({ field, names }) => (names ? suggest(field, names) : "Declare it with type: object."),
  },
);

export const validatorUnknown = defineWarning<{ type: string; near: string }>("validator-unknown", {
  about: "A validator's type is nearly that of a built-in one.",
  message: ({ type }) => `No built-in validator is called ${quote(type)}, so the host must supply it.`,
  hint: ({ near }) => `Did you mean ${quote(near)}?`,
});

export const testVariableUnknown = defineWarning<{ name: string; names: string[] }>("test-variable-unknown", {
  about: "A test gives a value that its prompt does not take.",
  message: ({ name }) => `The prompt takes no variable ${quote(name)}, so this value is ignored.`,
  hint: ({ name, names }) => suggest(name, names, "Remove it."),
});

export const textForeignTag = defineWarning<object>("text-foreign-tag", {
  about: "A template in our own language holds a Jinja2 tag.",
  message: () => "The model will see this Jinja2 tag as it is.",
  hint: () => "Set template_format: jinja2, or write {{#if …}} and {{#each …}}.",
});

export const textCutByComment = defineWarning<object>("text-cut-by-comment", {
  about: "An unquoted template in YAML ends where a word starts with `#`.",
  message: () => "This text ends here, because YAML reads the rest of the line, from its #, as a comment.",
  hint: () => "Put the text in quotes, or write it below a | sign. For a comment, put a space after the #.",
});

export const historyInline = defineWarning<object>("history-inline", {
  about: "`{{history}}` shares its line with text, and so splits a sentence into two messages.",
  message: () => "{{history}} marks where the caller's messages go, so the prompt is split here.",
  hint: () => "Give it a line of its own. For a text, declare history as a variable of type string.",
});
