import { nearest, quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

const ESCAPE = "If the braces are meant as text, write \\{{.";

export const tagUnclosed = defineError<{ closer: string }>("tag-unclosed", {
  about: "A tag or a comment is opened and never closed.",
  message: () => "This tag is never closed.",
  hint: ({ closer }) => `End it with ${closer}. ${ESCAPE}`,
});

export const tagInvalid = defineError<{ problem: string; advice?: string }>("tag-invalid", {
  about: "A tag holds neither a path nor a helper call, or uses a part of Handlebars that promptpack leaves out.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice ?? `A tag holds a path, such as {{user.name}}, or a helper call. ${ESCAPE}`,
});

export const helperUnknown = defineError<{ name: string; names: string[]; mayBeInCode?: boolean }>("helper-unknown", {
  about: "A tag calls a helper that does not exist.",
  message: ({ name }) => `There is no helper ${quote(name)}.`,
  hint: ({ name, names, mayBeInCode }) =>
    mayBeInCode
      ? `A pack cannot hold a helper that your code defines. Pass its result as a value, or use one of ${names.join(", ")}.`
      : /^el(?:se?)?_?if$/i.test(name)
        ? "Write {{else if …}}."
        : suggest(
            name,
            name.length > 4 || nearest(name, names, 1) ? names : [],
            `A variable's name has no spaces, and the helpers are ${names.join(", ")}. ${ESCAPE}`,
          ),
});

export const helperArguments = defineError<{ name: string; usage: string; count: number }>("helper-arguments", {
  about: "A helper or a block has too few or too many arguments.",
  message: ({ name, count }) => `${name} cannot take ${count} argument${count === 1 ? "" : "s"}.`,
  hint: ({ usage }) => `Write it as ${usage}.`,
});

export const blockUnknown = defineError<{ name: string; names: string[] }>("block-unknown", {
  about: "A block is none of `#if`, `#unless`, `#each` and `#with`.",
  message: ({ name }) => `There is no block ${quote(name)}.`,
  hint: ({ name, names }) =>
    name === "role"
      ? 'Write {{role "user"}}, with no closing tag.'
      : name === "ifEquals" || name === "unlessEquals"
        ? `Write {{#if (${name === "ifEquals" ? "eq" : "ne"} a b)}} … {{/if}}.`
        : suggest(name, names, `Write {{#if ${name}}} for a condition, or {{#each ${name}}} for a loop.`),
});

export const blockUnclosed = defineError<{ opener: string; closer: string }>("block-unclosed", {
  about: "A block, or a model or environment block, is never closed.",
  message: ({ opener }) => `This ${opener} block is never closed.`,
  hint: ({ closer }) => `Add ${closer} where it should end.`,
});

export const blockUnexpected = defineError<{ tag: string; expected?: string }>("block-unexpected", {
  about: "A closing tag or an `else` belongs to no open block.",
  message: ({ tag }) => `${tag} belongs to no open block.`,
  hint: ({ expected }) =>
    expected ? `The open block ends with ${expected}.` : "Open the block before it, or remove it.",
});

export const directiveInvalid = defineError<{ name: string; names: string[] }>("directive-invalid", {
  about: "An `#ECP-` line is misspelled, or opens a block without naming a model or an environment.",
  message: ({ name, names }) =>
    names.includes(name) ? `${name} needs at least one name.` : `There is no directive ${name}.`,
  hint: ({ name, names }) => (names.includes(name) ? `Write the names after it: ${name} a, b.` : suggest(name, names)),
});

export const envMissing = defineError<{ names: string[] }>("env-missing", {
  about: "A template has an environment block, and the build has no `env` to settle it.",
  message: () => "This block depends on the environment, and the build names none.",
  hint: ({ names }) => `Pass --env ${names[0]}, or set env in the config.`,
});

export const pathOutOfScope = defineError<{ path: string; needs: string }>("path-out-of-scope", {
  about: "A path such as `../name` or `@index` is used outside the block that would give it a meaning.",
  message: ({ path }) => `${path} has no meaning here.`,
  hint: ({ needs }) => `Use it inside ${needs}.`,
});

export const markerMisplaced = defineError<{ marker: string; within: string }>("marker-misplaced", {
  about:
    "`{{history}}` stands inside a block, `{{role}}` inside a message, or `{{media}}` or `{{cache}}` where only text can.",
  message: ({ marker, within }) => `{{${marker}}} cannot stand inside ${within}.`,
  hint: ({ marker }) =>
    marker === "history"
      ? "Move it out of the block. A caller that has no history can leave it out."
      : marker === "role"
        ? "Give the message a role field, or write the turns in the prompt's body or system_template."
        : "Move it into the prompt's body, or into a message whose content is one text.",
});

export const escapeHidesVariable = defineWarning<{ name: string }>("escape-hides-variable", {
  about: "A backslash, as in a Windows path, turns a declared variable's tag into text.",
  message: ({ name }) => `The backslash makes this tag plain text, so ${quote(name)} is not filled in.`,
  hint: ({ name }) => `For a backslash and then the value, write \\\\{{${name}}}.`,
});

export const dialectInvalid = defineError<{ dialect: string; problem: string; advice: string }>("dialect-invalid", {
  about: "A Jinja2, f-string or Mustache template has a syntax error, or uses what cannot be rendered.",
  message: ({ dialect, problem }) => `This ${dialect} template is invalid: ${problem}.`,
  hint: ({ advice }) => advice,
});
