import type { DataDocument } from "../data/yaml.js";
import type { Report } from "../diagnostics/finding.js";
import type { Entry, EntryKind, PromptFormat } from "./entries.js";

interface Input {
  /** From the project's root. */
  file: string;
  /** What the file's folder, or whoever named the file, says that it holds. */
  expected: EntryKind | undefined;
}

export interface TextInput extends Input {
  /** Decoded, with plain line ends. */
  text: string;
  /** The line break that ends `text` is not in the file. */
  lacksLastBreak?: boolean;
  /** Faults in its YAML are no reason to stop, because an editor is asking. */
  mayGuess?: boolean;
  /** Another file of the project, if it exists. A change to it makes this one be read again. */
  readFile?(file: string): Uint8Array | undefined;
}

/** One document of a YAML or JSON file, or one item of a document that is a list of mappings. */
export interface DataInput extends Input, DataDocument {}

interface Format<Given> extends PromptFormat {
  /** Whether the file's name and fields show this format. It is not asked if the format is chosen by name. */
  matches(input: Given): boolean;
  /** Reports each fault, and gives the entries that could be read all the same. */
  read(input: Given, report: Report): Entry[];
}

/** A format that parses a file's text for itself. */
export interface TextFormat extends Format<TextInput> {
  takes: "text";
  /** A file that ends in one of these, such as `.md`, is a source when it is found in an included folder. */
  extensions: string[];
}

/** A format that is written in YAML or JSON. */
export interface DataFormat extends Format<DataInput> {
  takes: "data";
}

export type SourceFormat = TextFormat | DataFormat;

export const hasExtension = (file: string, extensions: string[]): boolean =>
  extensions.some((extension) => file.toLowerCase().endsWith(extension));
