import type { TProperties, TSchema } from "typebox";
import { choice, either, fieldEquals, list, NOT_EMPTY, named, openFields, optional, text } from "./builders.js";
import { fragmentSpec, promptSpec } from "./manifests.js";

const propertiesOf = (shape: TSchema): TProperties => (shape as { properties: TProperties }).properties;

const shared = {
  name: optional(text("Its name. The default comes from the file's name.", NOT_EMPTY)),
  tags: optional(
    either("Words to find it by.", { type: "array" }, list("A list of words."), text("Words with commas between.")),
  ),
};

/** The body is a fragment's content. */
const { content: _content, ...fragmentFields } = propertiesOf(fragmentSpec);

// Both are open, because another tool's field is kept as metadata.
const prompt = openFields("A prompt's fields. The text below them is its template.", {
  ...shared,
  kind: optional(choice("What the file holds. In a fragments folder, the default is Fragment.", ["PromptConfig"])),
  variant: optional(text("The model for which this file replaces the prompt of the same name.", NOT_EMPTY)),
  ...propertiesOf(promptSpec),
});
const fragment = openFields("A fragment's fields. The text below them is its content.", {
  ...shared,
  kind: optional(choice("What the file holds. In a fragments folder, the default is Fragment.", ["Fragment"])),
  ...fragmentFields,
});

export const frontMatter = either(
  "The YAML at the top of a prompt's or a fragment's text file.",
  fieldEquals("kind", "Fragment"),
  named("FragmentFrontMatter", fragment),
  named("PromptFrontMatter", prompt),
);
