import { posix } from "node:path";
import type { ChatRules, Fragment, JsonSchema, ObjectMeta, PromptSpec, ToolSpec } from "../../format/index.js";
import type { SyntaxName } from "../../template/source/syntaxes.js";
import type { Path, Place } from "../diagnostics/place.js";

/** What a format without types says about variables. They stay inferred. */
export interface Untyped {
  defaults: Record<string, unknown>;
  optional: string[] | "all";
  /** Defaults of variables that exist only if a template reads them. */
  ifRead?: Record<string, unknown>;
}

/** What a prompt keeps of the source format that read it. */
export interface PromptFormat {
  /** What users call it. */
  name: string;
  /** The text of the file that holds `old`, with `prompt` in its place. A format without this is only read. */
  write?(old: PromptSource, prompt: PromptSource): string;
}

/** A file that a prompt's fields name. */
export interface Attachment {
  file: string;
  /** Absent for a file that is not read, and so never published. */
  text?: string;
}

/** A schema that refers to other files, and the one that stands alone. */
export interface InlinedSchema {
  /** From the spec. */
  path: Path;
  written: JsonSchema;
  schema: JsonSchema;
}

export interface PromptSource {
  kind: "prompt";
  /** Its task type. */
  name: string;
  /** Its front matter gives the name, which is then no matter of where the file lies. */
  namesItself?: boolean;
  /** What its file alone would call it, if the project calls it after its folder. */
  nameInFile?: string;
  namePlace: Place;
  metadata: ObjectMeta;
  spec: PromptSpec;
  /** The place of `spec`. */
  place: Place;
  /** The place of `system_template`, if that is the body of a text file. */
  body?: Place;
  /** The model for which this replaces the prompt of the same name. */
  variant?: string;
  /** The format that read it. A prompt inside an Arena config has none. */
  format?: PromptFormat;
  /** Its text file does not end in a line break, though the decoded text does. */
  lacksLastBreak?: boolean;
  /** How its body is spelled, unless that is our own way. */
  syntax?: SyntaxName;
  untyped?: Untyped;
  inlinedSchemas?: InlinedSchema[];
  /** Role lines in its `system_template` start messages. */
  chat?: ChatRules;
  /** By name, the key of each of its own tools that has one. */
  toolKeys?: Record<string, string>;
  attachments?: Attachment[];
  /** The keys and passwords that are written into its files. No pack holds them. */
  credentials?: Place[];
  /** How many of its first tests were made from another tool's sample values. */
  sampleTests?: number;
  /** The texts of its sections are no templates, as in a promptlibretto file. */
  hasPlainSections?: boolean;
  isDamaged: boolean;
}

export interface FragmentSource {
  kind: "fragment";
  name: string;
  namePlace: Place;
  spec: Fragment;
  /** The place of `content`. */
  body: Place;
  /** How `content` is spelled, unless that is our own way. */
  syntax?: SyntaxName;
  /** For a fragment from a hub: what its own tags mean, as that was settled when it was published. */
  pins?: Pinned;
}

/** Fragments from a hub, by `name@range`. */
export type Pinned = ReadonlyMap<string, FragmentSource>;

export interface ToolSource {
  kind: "tool";
  name: string;
  namePlace: Place;
  spec: ToolSpec;
  /** A prompt's file defines it, so others may have a tool of the same name. */
  isInline?: boolean;
  /** Its key in the pack's `tools`, if it cannot have its name for that. */
  key?: string;
  /** The place of `spec`. */
  place: Place;
}

export type Entry = PromptSource | FragmentSource | ToolSource;
export type EntryKind = Entry["kind"];

export const fileOf = ({ namePlace }: Entry): string => namePlace.source.file;

/** Other tools' formats have other fields and tags. */
export const isInOurFormat = (entry: Entry): boolean =>
  entry.kind === "tool" || (!entry.syntax && (entry.kind === "fragment" || entry.format?.name === "promptpack"));

const EXTENSIONS = /(?:\.(?:md|txt|prompt))?\.[^./]+$/i;

// macOS stores an accent as a letter and a mark, and names must not depend on the machine.
const withoutExtension = (file: string): string => file.replace(EXTENSIONS, "").normalize("NFC");
export const stemOf = (file: string): string => withoutExtension(posix.basename(file));

export const isInTools = (file: string): boolean => /^tools\//i.test(file);

/** A file's path below the `fragments` folder that it is in, if it is in one. */
export function pathInFragments(file: string): string | undefined {
  if (!/fragments\//i.test(file)) return undefined;
  const steps = file.split("/");
  const folders = steps.slice(0, -1).map((step) => step.toLowerCase());
  const index = folders.lastIndexOf("fragments");
  return index > folders.lastIndexOf("prompts") ? steps.slice(index + 1).join("/") : undefined;
}

/** The name of a fragment that does not give its own. */
export const fragmentNameOf = (file: string): string => withoutExtension(pathInFragments(file) ?? posix.basename(file));

/** Whether the texts of a prompt's sections hold no tags. */
export const hasPlainSections = (source: PromptSource): boolean =>
  source.hasPlainSections === true || source.spec.template_format === "none";
