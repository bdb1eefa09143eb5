import type { Preview } from "../../client/api.js";
import type { Pack } from "../../format/index.js";
import type {
  Failure,
  ItemKind,
  NameAnswer,
  NameQuestion,
  Project,
  Review,
  SourceText,
  Stored,
  StudioInfo,
  Subject,
  Survey,
  TextHits,
} from "../api.js";

export type Listing = Pick<Project, "items" | "diagnostics" | "env" | "environments">;

/** Where the list, the editor and the preview get their sources. A path is unique in it, and diagnostics use it too. */
export interface Workspace {
  /** Unique, and shown where there are several to choose from. */
  label: string;
  /** Whether an edit is saved soon after it is made, without being asked. */
  autosaves: boolean;
  /** Whether a name may be used again elsewhere in it. Only `save` then knows of a clash. */
  hasNamespaces?: boolean;
  list(): Promise<Listing>;
  /** For a file that is gone, it throws what `isNotFound` knows. */
  read(path: string): Promise<Stored>;
  /** If the file no longer has this `etag`, it throws what `isConflict` knows. Null makes a new file. */
  save(input: SourceText & { etag: string | null }): Promise<Stored>;
  compile(subject: Subject): Promise<Preview>;
  /** The path of a new item, or nothing if there is no place for its kind. */
  pathFor(kind: ItemKind, name: string, extension: string): string | undefined;
  /** Adds a file to an item that exists, where `save` would take it for a new item. */
  addFile?(input: SourceText): Promise<Stored>;
  /** For each term, the items whose text has it. */
  search(terms: string[]): Promise<TextHits[]>;
  isReadOnly?(path: string): boolean;
  /** Without it, the editor has no hover and no way to a definition. */
  nameAt?(question: NameQuestion): Promise<NameAnswer>;
  /** Without it, counts are estimated. */
  tokens?(texts: string[]): Promise<number[]>;
  /** The format that it names for a file, where the server cannot know that. */
  formatOf?(path: string): string | undefined;
  /** Runs the tests that ask no model. `pack` is what the subject has just compiled to. */
  review(subject: Subject, signal: AbortSignal, pack: Pack | undefined): AsyncIterable<Review | { failure: Failure }>;
  /** Without it, the list marks failing tests only for the open item. */
  survey?(survey: Survey, signal: AbortSignal): AsyncIterable<Review | { failure: Failure }>;
  /** Gives a value at once and whenever a source changes elsewhere. It is called again after it ends or throws. */
  changes?(signal: AbortSignal): AsyncIterable<unknown>;
}

/** Gives nothing where this kind of workspace does not apply. On a hub there is no project. */
export type OpenWorkspace = (
  info: StudioInfo,
  project: Project | undefined,
) => Workspace | undefined | Promise<Workspace | undefined>;
