import { quote, suggest } from "../../../support/wording.js";
import { defineError, defineWarning } from "../finding.js";

export const toolDuplicate = defineError<{ name: string }>("tool-duplicate", {
  about: "Two manifests, or two tools of one prompt, have the same name.",
  message: ({ name }) => `The tool ${quote(name)} is defined twice.`,
  hint: () => "Rename one of them, or remove it.",
});

export const toolNameInvalid = defineError<{ name: string; better: string }>("tool-name-invalid", {
  about: "A tool's name has characters that the pack format does not allow.",
  message: ({ name }) =>
    `The tool name ${quote(name)} may hold only ASCII letters, digits and underscores, with no digit first.`,
  hint: ({ better }) => `Rename it to ${quote(better)}.`,
});

export const referenceUnknown = defineError<{ kind: string; name: string; names: string[] }>("reference-unknown", {
  about: "A workflow, an agent, a composition or governance names something that does not exist.",
  message: ({ kind, name }) => `There is no ${kind} ${quote(name)}.`,
  hint: ({ name, names }) => suggest(name, names),
});

export const idDuplicate = defineError<{ kind: string; id: string }>("id-duplicate", {
  about: "Two evals, validators, providers, obligations, reviews, or steps of a composition have the same id.",
  message: ({ kind, id }) => `Two ${kind}s have the id ${quote(id)}.`,
  hint: () => "Give each its own id.",
});

export const compositionCycle = defineError<{ chain: string[] }>("composition-cycle", {
  about: "The steps of a composition wait for each other.",
  message: ({ chain }) => `These steps wait for each other: ${chain.join(" -> ")}.`,
  hint: () => "A composition has no loops. Remove one of the dependencies, or repeat through a workflow.",
});

export const assetMissing = defineWarning<{ what: string; path: string }>("asset-missing", {
  about: "A skill's folder or a media example's file does not exist. The pack holds only its path.",
  message: ({ what, path }) => `The ${what} ${quote(path)} does not exist.`,
  hint: () => "Correct the path, or make sure that it exists where the pack is used.",
});
