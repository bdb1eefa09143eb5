import type { DryRun, HubDiagnostic, Preview, PublishOptions, PublishResult, SourceFiles } from "../client/api.js";
import type { Hover } from "../compiler/service.js";
import type { RetryWait } from "../engine/providers/retries.js";
import type { GenerationResult } from "../engine/types.js";
import type { FewShotExample, OptimizationStrategy } from "../evaluate/optimize/strategies.js";
import type { Comparison } from "../evaluate/tests/comparison.js";
import type { TestedModel, TestResult } from "../evaluate/tests/types.js";
import type { ModelSettings, Pack, PromptSpec, PromptState, PromptTest } from "../format/index.js";

/** Each call is a POST of JSON to `${API_PATH}/<name>`, with the token or the hub's key as a bearer token. */
export const API_PATH = "/studio/api";
/** In a project with a hub, the hub's own routes are below this path, and take the token in place of a key. */
export const HUB_PATH = "/studio/hub";
/** A GET without a token, which gives a `StudioInfo`. */
export const INFO_PATH = "/studio/info";

export interface StudioInfo {
  /** `examples` is a project in a temporary folder. `hub` has no files and no models, and only the `TextCalls`. */
  mode: "project" | "examples" | "hub";
  /** Whether a hub asks for a key. */
  needsKey: boolean;
}

/** The body of each answer that is no success. */
export interface Failure {
  code: string;
  detail: string;
  diagnostics?: HubDiagnostic[];
}

export type ItemKind = "prompt" | "fragment" | "tool";

export interface Item {
  /** Unique in the project. */
  id: string;
  /** `file` is one that is too broken to say what it holds. Only a hub lists a `pack`. */
  kind: ItemKind | "file" | "pack";
  name: string;
  description?: string;
  /** Its own file, then those of its variants, from the project's root. */
  files: string[];
  /** The model or pattern that a file is the variant for, by its path. */
  variants?: Record<string, string>;
  /** The source format that a project reads a prompt in. */
  format?: string;
  /** The line on which it starts, if its file holds several items. */
  line?: number;
  /** Ids. */
  uses: string[];
  usedBy: string[];
  errors: number;
  warnings: number;
}

/** A text as a search compares it. macOS writes an accent as a letter and a mark, and a keyboard as one letter. */
export const searchable = (text: string): string => text.normalize("NFC").toLowerCase();

export interface Project {
  id: string;
  items: Item[];
  /** Those that belong to no item, such as the config's. */
  diagnostics: HubDiagnostic[];
  /** The config's environment, and all that the templates name. */
  env?: string;
  environments: string[];
  /** Where a new file of each kind goes. A project that lists its files one by one has no such folder. */
  folders: Partial<Record<ItemKind, string>>;
  /** Those that can be used: a key is set, or none is needed. */
  providers: string[];
  /** The one that the command line names. */
  provider?: string;
  hub?: { url: string; namespace?: string };
}

/** Line ends are LF here, whatever the file has. */
export interface SourceText {
  path: string;
  text: string;
}

export interface Stored extends SourceText {
  etag: string;
}

export interface Subject {
  id: string;
  /** Unsaved texts, by path. */
  edits?: Record<string, string>;
  env?: string;
}

export interface NameQuestion {
  path: string;
  /** In UTF-16 units of the file's text in `edits`. */
  offset: number;
  edits: Record<string, string>;
}

export interface NameAnswer {
  hover?: Hover;
  /** Lines and columns count from 1. */
  definitions: { path: string; line: number; column: number }[];
}

/** The text in the editor, the text on disk, or the text of git's last commit. */
export type PromptVersion = "edited" | "saved" | "committed";

/** Laid over the prompt's own settings, for one request. */
export type ChangedSettings = Pick<ModelSettings, "temperature" | "max_tokens" | "top_p" | "seed" | "reasoning">;

export interface Generation extends Subject {
  provider: string;
  model?: string;
  /** The user's turn, or the whole conversation so far. */
  input?: string | object[];
  version?: PromptVersion;
  /** A draft or a version that a hub has compiled, which is then asked in place of the item. */
  pack?: Pack;
  settings?: ChangedSettings;
  state?: PromptState;
  route?: string;
  seed?: number;
}

/** One line of the answer to `generate`. The last has a result or a failure. */
export type GenerationEvent =
  | { delta: string }
  | { retry: RetryWait }
  | { warning: string }
  | { result: Omit<GenerationResult, "raw"> }
  | { failure: Failure };

/** A prompt's files in a hub, and its name there. */
export interface HubSources {
  name: string;
  files: SourceFiles;
}

export interface HubPrompt extends HubSources {
  /** What the hub compiled of the files. */
  pack: Pack;
}

export interface TestRequest extends Subject {
  /** Tested in place of the item. */
  draft?: HubPrompt;
  /** What `compares` takes in place of the last commit. */
  older?: Pack;
  models: TestedModel[];
  /** The index of one case. The default is all. */
  only?: number;
  /** Also runs the prompt as of the last commit. */
  compares?: boolean;
  /** Forgets the answers of earlier runs. */
  isFresh?: boolean;
}

/** A test, or one row of its table. */
export interface Case {
  name: string;
  test: PromptTest;
}

export type CellResult = Omit<TestResult, "exchanges"> & { isReused: boolean };

/** One line of the answer to `test`. The first has the cases. The last has `done` or a failure. */
export type TestEvent =
  | { cases: Case[] }
  | { result: CellResult; isOld: boolean }
  | { retry: RetryWait }
  | { warning: string }
  | { done: true; comparison?: Comparison }
  | { failure: Failure };

/** One prompt's problems, and the results of its tests without a model. */
export interface Review {
  id: string;
  diagnostics: HubDiagnostic[];
  cases: Case[];
  results: CellResult[];
  /** That of the prompt that was tested. */
  promptHash?: string;
  /** The names of the tests that a hub's prompt cannot run, because their tables or functions stay in the project. */
  leftOut?: string[];
}

export interface Survey extends Omit<Subject, "id"> {
  /** The prompts that get a line even if their texts pass. */
  ids: string[];
}

/** One prompt in a text. `name` picks it, if the text holds several. */
export interface PromptText extends SourceText {
  name?: string;
  /** The format that a hub's draft names for the file. */
  format?: string;
}

export interface EditedText {
  text: string;
  /** Why its author should look before saving it. */
  caution?: string;
}

/** These touch no file, so a hub offers them too. */
export interface TextCalls {
  /** The prompt's fields as they are written. `isEditable` says whether `edit` can change them. */
  spec(input: PromptText): {
    name: string;
    spec: PromptSpec;
    isEditable: boolean;
    /** "promptpack", or the tool whose own format the file has. */
    format: string;
  };
  /** The text with these fields replaced, or with null removed. Comments and layout stay. */
  edit(input: PromptText & { fields: { [Field in keyof PromptSpec]?: PromptSpec[Field] | null } }): EditedText;
  optimize(input: PromptText & { strategy: OptimizationStrategy; examples?: FewShotExample[] }): {
    text: string;
    changes: string[];
    diff: string;
  };
  /** The model or pattern of each variant, by its file. */
  variants(input: HubSources): { variants: Record<string, string> };
  cases(input: HubPrompt): { cases: (Case & { fault?: string })[]; leftOut: string[] };
}

export interface Release extends Pick<PublishOptions, "bump" | "changelog" | "alias" | "expect">, DryRun {
  /** That of the dry run that was reviewed. If the sources have another by now, the answer is 409. */
  etag?: string;
}

export interface Released {
  /** Each item after the fragments that it needs. */
  results: PublishResult[];
  /** The files that went into them. */
  files: string[];
  etag: string;
}

export interface Operation extends DryRun {
  action: "rename" | "duplicate" | "move" | "delete";
  id: string;
  /** The new name, or the folder to move to. */
  to?: string;
}

export interface FileStep {
  fate: "created" | "edited" | "moved" | "deleted";
  path: string;
  movedTo?: string;
}

export interface Operated {
  /** The files that a deletion leaves with a new error, such as a template that includes the item. */
  broken?: string[];
  steps: FileStep[];
  /** What `undo` takes. A dry run has none. */
  undo?: string;
}

/** By the item's id. */
export type TextHits = Record<string, { path?: string; line?: number }>;

export interface Recalled {
  /** Tells one project's memory from another's. */
  scope: string;
  entries: Record<string, unknown>;
  /** The files that are damaged. */
  unreadable: string[];
}

export interface ProjectCalls {
  operate(input: Operation): Operated;
  /** If a file has changed since the operation, the answer is 409. */
  undo(input: { id: string }): object;
  /** One for each term. */
  search(input: { terms: string[]; edits?: Record<string, string> }): { hits: TextHits[] };
  /** All that `remember` was given for this project, in any run. */
  recall(input: object): Recalled;
  /** Null forgets the key. */
  remember(input: { key: string; value: unknown }): object;
  project(input: object): Project;
  read(input: { path: string }): Stored;
  /** `etag` is that of the text that was edited, or null for a new file. If the file has another by now, the answer is 409. */
  save(input: SourceText & { etag: string | null }): Stored;
  /** A pack of this one prompt, or of a prompt that is only this fragment. A tool has just diagnostics. */
  compile(input: Subject): Preview;
  /** What the name or the key at an offset means, and where it is defined. */
  nameAt(input: NameQuestion): NameAnswer;
  /** In o200k. */
  tokens(input: { texts: string[] }): { counts: number[] };
  /** Publishes the saved prompt or fragment, after the fragments that it needs. */
  publish(input: { id: string } & Release): Released;
}

/** These answer with lines of JSON, until the work ends or the page goes. */
export interface StreamCalls {
  generate(input: Generation): GenerationEvent;
  test(input: TestRequest): TestEvent;
  /** A line for the item if it is a prompt, or else for each prompt that uses it and has a problem or a failing test. */
  review(input: Subject): Review | { failure: Failure };
  /** A line for each prompt with a test that fails on its text. */
  survey(input: Survey): Review | { failure: Failure };
  /** A line at once, and another whenever a source changes on disk. */
  changes(input: object): { revision: number };
}
