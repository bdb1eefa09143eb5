import { quote } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const integrityMismatch = defineError<{ actual: string }>("integrity-mismatch", {
  about: "A pack's content does not have the hash that the pack records.",
  message: () => "This pack was changed after it was compiled.",
  hint: ({ actual }) => `Change the sources and compile again. Its content now has the hash ${actual}.`,
});

export const keyOrderChanged = defineWarning<object>("key-order-changed", {
  about: "The keys of a pack's schemas or defaults are not in the order that the pack records.",
  message: () => "The keys of a schema or a default were reordered after this pack was compiled.",
  hint: () => "A model reads them in order. Compile again, and keep the pack away from tools that sort keys.",
});

export const packTooNew = defineError<{ format: number; highest: number }>("pack-too-new", {
  about: "A pack was written by a later release, in a format that this one cannot read.",
  message: ({ format, highest }) => `This pack has format ${format}, newer than ${highest}.`,
  hint: () => "Upgrade promptpack to read it.",
});

export const fieldLater = defineWarning<{ name: string; owner: string }>("field-later", {
  about: "A pack has a field that PromptPack 1.9 lacks, and that a later version may have added.",
  message: ({ name, owner }) => `${owner} has the field ${quote(name)}, which PromptPack 1.9 does not know.`,
  hint: () => "promptpack ignores it. If it comes from no later version of the format, remove it.",
});
