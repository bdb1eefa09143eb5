import { stringify } from "yaml";
import { decode } from "../../runtime/decode.js";
import { PromptPackError } from "../../runtime/error.js";
import { canonicalJson } from "../../runtime/integrity.js";
import { compact } from "../../runtime/objects.js";
import { memoryFiles, normalPath, toBytes } from "../../support/files.js";
import { bytesInFormOf } from "../../support/saved-form.js";
import { slug } from "../../support/slug.js";
import { quote } from "../../support/wording.js";
import { lacksLastBreak } from "../data/text.js";
import { LAYOUT } from "../data/yaml-edit.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/finding.js";
import type { Entry, PromptSource } from "../formats/entries.js";
import { toManifest } from "../formats/manifest.js";
import { loadFile } from "../project/read-file.js";
import { withReferences } from "../project/schemas/fields.js";
import type { Sources } from "../project/sources.js";

function readOnlyMessage({ format, place }: PromptSource): string {
  const written = format ? `the format ${quote(format.name)}` : "an Arena config";
  return `The prompt in ${quote(place.source.file)} is written in ${written}, which promptpack does not rewrite. Edit it by hand.`;
}

export const whyNotSavable = (prompt: PromptSource): string | undefined =>
  prompt.format?.write ? undefined : readOnlyMessage(prompt);

const meaningOf = (entry: Entry): object =>
  // A file's extension can name the format, and its end adds a line break to a dialect's body.
  entry.kind === "prompt"
    ? compact({
        ...entry.spec,
        task_type: entry.name,
        template_format: undefined,
        system_template: entry.spec.system_template?.replace(/\n$/, ""),
      })
    : { name: entry.name, ...entry.spec };

/** Reads the new text as a build would, so that no save can change more than it was asked to. */
function checkRoundTrip(old: PromptSource, prompt: PromptSource, text: string, format: string | undefined): void {
  const { file, text: oldText } = old.place.source;
  const read = (content: string) => loadFile(memoryFiles(new Map([[file, content]])), file, { format });
  const before = read(oldText);
  const after = read(text);
  const isSaved = (entry: Entry): boolean =>
    entry.kind === "prompt" && entry.name === (old.nameInFile ?? old.name) && !entry.variant;
  const wanted = before.entries.map((entry) => meaningOf(isSaved(entry) ? { ...prompt, name: entry.name } : entry));
  const faults = [before, after].map(({ findings }) => findings.filter(isError).length);
  if (canonicalJson(wanted) === canonicalJson(after.entries.map(meaningOf)) && faults[0] === faults[1]) return;
  const message = `${quote(file)} cannot be rewritten without changing more than was asked, so it is untouched. Edit it by hand.`;
  throw new PromptPackError("compile-failed", message, { prompt: old.name });
}

export interface SavedFile {
  file: string;
  /** With the file's own line ends. */
  text: string;
  /** The text in the file's own encoding, with its byte-order mark. */
  bytes: Uint8Array;
}

/** The file that saving a prompt writes: the one that holds it now, or a new one in `folder`. */
export function savedPrompt(prompt: PromptSource, sources: Sources, folder: string | undefined): SavedFile {
  const old = sources.prompts.get(prompt.name);
  if (old) {
    const { file } = old.place.source;
    if (!old.format?.write) throw new PromptPackError("compile-failed", readOnlyMessage(old), { prompt: old.name });
    // What was cut out of a faulty prompt would stay in the file, unseen.
    if (old.isDamaged) throwErrors(sources.findings.filter(({ place }) => place?.source.file === file));
    const written = withReferences(prompt, old);
    const oldBytes = sources.readAsset(file);
    const whole = old.format.write(withReferences(old, old), written);
    const text = lacksLastBreak(oldBytes) ? whole.replace(/(?<=[^\n])\n$/, "") : whole;
    checkRoundTrip(old, written, text, sources.formatOf(file)?.name);
    const bytes = bytesInFormOf(oldBytes, text);
    return { file, text: decode(bytes), bytes };
  }
  if (folder === undefined) {
    const message = `The repository includes no folder for the new prompt ${quote(prompt.name)}.`;
    throw new PromptPackError("compile-failed", message, { prompt: prompt.name });
  }
  const stem = normalPath(folder, slug(prompt.name, "prompt", true));
  let file = `${stem}.yaml`;
  for (let count = 2; sources.exists(file); count++) file = `${stem}-${count}.yaml`;
  const text = stringify(toManifest(prompt), LAYOUT);
  return { file, text, bytes: toBytes(text) };
}
