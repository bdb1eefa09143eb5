import { posix } from "node:path";
import { parseDialect } from "../../dialects/parsers.js";
import type { DialectName } from "../../dialects/template.js";
import { isDataFile } from "../data/read.js";
import { libraries } from "../dialects.js";
import { dialectOfFile } from "../formats/dialect-file.js";
import {
  type Entry,
  type FragmentSource,
  fileOf,
  isInTools,
  type PromptSource,
  pathInFragments,
  type ToolSource,
} from "../formats/entries.js";
import { eachTemplateField } from "../formats/template-fields.js";
import { dialectFault, type FileSource, type IncludedFile, includedFiles, textsOf } from "../link/included-files.js";

/* A file that a prompt reads, such as a Jinja2 include, often lies among the prompts without being one. */

/** The linker reports the same faults, at the prompt that has them. */
const leaveToLinker = (): void => {};

const dialectOf = ({ spec: { template_format: format } }: PromptSource): DialectName | undefined =>
  format === "jinja2" || format === "mustache" ? format : undefined;

/** The files that a prompt's templates read. A variant without a language of its own has that of `base`. */
export function filesIncludedBy(prompt: PromptSource, source: FileSource, base = prompt): IncludedFile[] {
  const dialect = dialectOf(prompt.spec.template_format ? prompt : base);
  const found: IncludedFile[] = [];
  if (!dialect) return found;
  eachTemplateField(prompt, (text, place) => {
    if (typeof text === "string")
      found.push(...includedFiles({ text, place }, dialect, source, leaveToLinker).files.values());
  });
  return found;
}

/** Whether it is a sound template without the one that includes it. */
function buildsAlone(prompt: PromptSource, source: FileSource): boolean {
  const { spec, body: place } = prompt;
  const dialect = dialectOf(prompt);
  const text = spec.system_template;
  if (!place || !text || prompt.isDamaged) return false;
  // In our own language, only front matter shows that a prompt was meant.
  if (!dialect) return place.source.locate(place).start > 0;
  const { files, isBroken } = includedFiles({ text, place }, dialect, source, leaveToLinker);
  try {
    parseDialect(dialect, text, libraries, textsOf(files)).outline();
    return !isBroken;
  } catch (error) {
    return !dialectFault(error, dialect, () => place);
  }
}

const isNamedAsPart = (file: string): boolean =>
  posix.basename(file).startsWith("_") || /(?:^|\/)(?:partials|includes|macros|layouts)\//i.test(file);

/** A sample with a `name` and a `description` looks like a bare tool, and one with `content` like a bare fragment. */
function isOnlyData(entry: ToolSource | FragmentSource): boolean {
  const file = fileOf(entry);
  const hasKind = (entry.kind === "tool" ? entry.place : entry.body).path.includes("spec");
  return isDataFile(file) && !hasKind && !isInTools(file) && !pathInFragments(file);
}

/** The files among these entries' that prompts read, and that are no sources of their own. */
export function partsAmong(entries: Entry[], source: FileSource): Set<string> {
  const prompts = entries.filter((entry) => entry.kind === "prompt");
  const readers = prompts.flatMap((prompt) => {
    const base =
      prompt.variant === undefined ? prompt : prompts.find(({ name, variant }) => name === prompt.name && !variant);
    const reads: { file: string; isImport?: boolean }[] = [
      ...filesIncludedBy(prompt, source, base),
      ...(prompt.attachments ?? []),
    ];
    return reads.length > 0 ? { prompt, reads: reads.filter(({ file }) => file !== fileOf(prompt)) } : [];
  });
  const read = new Set(readers.flatMap(({ reads }) => reads.map(({ file }) => file)));
  // Files that only read each other all stay, or their faults would go unseen.
  const reads = readers.filter(({ prompt }) => !read.has(fileOf(prompt))).flatMap((reader) => reader.reads);
  const imported = new Set(reads.filter(({ isImport }) => isImport).map(({ file }) => file));

  const isSource = (file: string): boolean => {
    const entry = entries.find((candidate) => fileOf(candidate) === file);
    if (entry?.kind !== "prompt") return entry !== undefined && !dialectOfFile(file) && !isOnlyData(entry);
    const hasTwin = prompts.some(
      (other) => other !== entry && other.name === entry.name && other.variant === entry.variant,
    );
    return !isNamedAsPart(file) && !imported.has(file) && !hasTwin && buildsAlone(entry, source);
  };
  return new Set([...new Set(reads.map(({ file }) => file))].filter((file) => !isSource(file)));
}
