import { print } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import { findSecrets } from "../../diagnostics/secrets.js";
import type { PromptCheck, Rule } from "../check.js";
import { promptScanner } from "../scan-text.js";

const textSecret = defineWarning<{ kind: string; variable?: string }>("text-secret", {
  about: "A prompt's text holds what looks like a key, a token or a password.",
  message: ({ kind, variable }) =>
    `${variable === undefined ? "This" : `The value of ${quote(variable)}`} looks like ${kind}.`,
  hint: () => "Remove it, and revoke it if it is real. Whoever can read the pack or talk to the model can get it.",
});

const secretsIn = promptScanner((text, place) =>
  findSecrets(text).map((secret) => textSecret(place.within(secret), secret)),
);

/** A pack is committed, published and sent to a provider. Defaults and fixed values are in it too. */
const checkPrompt: PromptCheck = (prompt, { report }) => {
  const { declared, read, fixed } = prompt.state;
  const checkValue = (variable: string, value: unknown, place: Place): void => {
    for (const { kind } of findSecrets(print(value))) report(textSecret(place, { kind, variable }));
  };
  secretsIn(prompt).forEach(report);
  for (const [name, { spec, place }] of declared) if (spec.default) checkValue(name, spec.default, place.at("default"));
  for (const [name, place] of read) checkValue(name, fixed.get(name), place);
};

export const textSecretRule: Rule = { warning: textSecret, checkPrompt };
