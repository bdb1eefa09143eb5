import { quote } from "../../../support/wording.js";
import { defineError } from "../finding.js";

export const publishCredential = defineError<{ prompt: string }>("publish-credential", {
  about: "A prompt's file holds a key or a password, and `publish` would send the file to a hub as it is.",
  message: ({ prompt }) => `Publishing ${quote(prompt)} would show this credential to all who can read the hub.`,
  hint: () => "Remove it from the file. Or publish with --pack, which sends no sources.",
});
