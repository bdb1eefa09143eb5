import { quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const sectionInvalid = defineError<{ problem: string; advice: string }>("section-invalid", {
  about: "A section's saved state names an item or a mode that does not exist, or sections stand beside a template.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

export const tokenUnresolved = defineWarning<{ token: string; name: string; names: string[] }>("token-unresolved", {
  about: "A token of an `assembly_order`, or a name in `include_sections`, can never yield anything.",
  message: ({ token, name }) =>
    `${quote(token)} can never resolve${token === name ? "" : `, because nothing is named ${quote(name)}`}.`,
  hint: ({ name, names }) => suggest(name, names),
});
