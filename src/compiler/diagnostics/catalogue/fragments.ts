import { listed, nearest, quote, suggest } from "../../../support/wording.js";
import { defineError } from "../finding.js";

export const fragmentMissing = defineError<{ name: string; names: string[]; choice?: string }>("fragment-missing", {
  about: "A template or a `fragments` list names a fragment that does not exist.",
  message: ({ name, choice }) =>
    `There is no fragment ${quote(name)}${choice ? `, which is needed when ${choice}` : ""}.`,
  hint: ({ name, names, choice }) => {
    const advice = "Add it to the fragments folder, or list it under fragments with required: false.";
    return choice ? advice : suggest(name, names, advice);
  },
});

export const fragmentCycle = defineError<{ chain: string[] }>("fragment-cycle", {
  about: "A fragment includes itself, directly or through others.",
  message: ({ chain }) => `These fragments include each other: ${chain.join(" -> ")}.`,
  hint: () => "Remove one of the tags, or move the shared text into a fragment of its own.",
});

export const fragmentDuplicate = defineError<{ name: string }>("fragment-duplicate", {
  about: "Two fragments have the same name and version, or a prompt gives one name to two things.",
  message: ({ name }) => `The name ${quote(name)} is defined twice.`,
  hint: () => "Rename one of them. Two fragments may share a name only if their versions differ.",
});

export const importUnsatisfied = defineError<{ name: string; range: string; versions: string[] }>(
  "import-unsatisfied",
  {
    about: "No version of a fragment is in the range that an `import` asks for.",
    message: ({ name, range }) => `No version of the fragment ${quote(name)} fits ${quote(range)}.`,
    hint: ({ versions }) => `It has ${listed(versions)}. Change the range, or add a version that fits.`,
  },
);

export const importMissing = defineError<{ reference: string; name: string; names: string[] }>("import-missing", {
  about: "In a project with a hub, a fragment is neither among the sources nor in `promptpack.lock.json`.",
  message: ({ reference }) => `${quote(reference)} is neither in the project nor in its lockfile.`,
  hint({ name, names }) {
    const near = nearest(name, names);
    return `${near ? `Did you mean ${quote(near)}? ` : ""}Run promptpack install to fetch it from the hub.`;
  },
});

export const lockfileInvalid = defineError<{ problem: string; advice: string }>("lockfile-invalid", {
  about: "`promptpack.lock.json` has a text that does not match its hash, lacks one, or is from a later release.",
  message: ({ problem }) => `The lockfile ${problem}.`,
  hint: ({ advice }) => advice,
});
